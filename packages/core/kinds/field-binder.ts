import type { Dictionary } from '#internal';
import { secretly, type Binder, type Binding } from '../binding/binding';
import { UNSET, type FieldCopy } from '../binding/copy-fields';
import { blankReader } from '../binding/presence';
import type { FieldDescription, ModelDescription } from '../descriptions/description';
import { describeValue } from '../problems/describe-value';

/** Prepares the binding of one field of a model. */
export function fieldBinder(
  model: ModelDescription,
  field: FieldDescription,
  bindType: Binder,
): FieldCopy<Binding> {
  const { name, property, keepsNull } = field;
  const bind = field.writeOnly ? secretly(bindType) : bindType;
  const mayLack = field.optional || field.readOnly;
  const unlessBlank = blankReader(field, field.optional || model.partial);
  const bindValue = (key: string, data: unknown, binding: Binding): unknown => {
    const raw = unlessBlank(data, binding);
    if (raw !== undefined && raw !== null) return binding.under(key, bind, raw);
    if (raw === null && keepsNull) return null;
    if (model.partial && raw === undefined) return UNSET;
    if (!mayLack) reportMissing(name, raw, binding);
    return mayLack && model.partial ? undefined : UNSET;
  };
  const hasOneName = field.aliases.length === 0 && name === property && !(name in Object.prototype);
  if (hasOneName && !field.computed)
    return { from: name, to: property, convert: (data, binding) => bindValue(name, data, binding) };
  const convert: FieldCopy<Binding>['convert'] = (_, binding, data, instance) => {
    const [faults, secrets] = [binding.faults.length, binding.secrets.length];
    const key =
      model.instanceClass && data instanceof model.instanceClass
        ? property
        : keyOf(field, data, binding);
    const value = bindValue(key ?? name, key === undefined ? undefined : data[key], binding);
    // A fault goes by the field's own name, whichever one it was given under.
    const found =
      key === name ? [] : [...binding.faults.slice(faults), ...binding.secrets.slice(secrets)];
    for (const { path } of found) path[binding.path.length] = name;
    if (!field.computed || value === UNSET) return value;
    // A client keeps what the server computed, in front of the getter.
    Object.defineProperty(instance, property, { value, enumerable: true, configurable: true });
    return UNSET;
  };
  return { from: name, to: property, convert };
}

/** For a strict model. A field that only travels the other way is known, and ignored. */
export function otherKeysCheck({
  fields,
  excludedNames,
}: ModelDescription): (data: Dictionary, binding: Binding) => void {
  const known = new Set([
    ...excludedNames,
    ...fields.flatMap(({ name, aliases }) => [name, ...aliases]),
  ]);
  const listed = fields.map(({ name }) => `"${name}"`).join(', ');
  return (data, binding) => {
    if (binding.withinInstance) return;
    for (const key of Object.keys(data)) {
      if (binding.full) return;
      const isProperty = binding.builtByHand && fields.some(({ property }) => property === key);
      if (known.has(key) || isProperty || data[key] === undefined) continue;
      const found = describeValue(key);
      binding.add(
        'unknown-field',
        `There is no field ${found}. Leave it out, or use one of: ${listed}.`,
        { found },
        [key],
      );
    }
  };
}

function keyOf(field: FieldDescription, data: Dictionary, binding: Binding): string | undefined {
  const has = (name: string): boolean =>
    name in Object.prototype ? Object.hasOwn(data, name) : data[name] !== undefined;
  if (field.aliases.length === 0 && has(field.name)) return field.name;
  const names = [...new Set([field.name, ...field.aliases])].filter(has);
  if (names.length > 1) {
    const given = names.map((name) => `"${name}"`).join(' and ');
    binding.add(
      'duplicate',
      `The same field is given as ${given}. Keep one.`,
      { field: field.name },
      [field.name],
    );
  }
  return names[0] ?? (binding.builtByHand && has(field.property) ? field.property : undefined);
}

function reportMissing(name: string, raw: null | undefined, binding: Binding): void {
  const state = raw === null ? 'null' : 'missing';
  binding.add(
    'required',
    `"${name}" is required, but is ${state}. Give it a value.`,
    { field: name },
    [name],
  );
}
