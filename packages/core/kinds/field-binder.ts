import { secretly, type Binder, type Binding } from '../binding/binding';
import { blankReader } from '../binding/presence';
import type { FieldDescription, ModelDescription } from '../descriptions/description';
import { describeValue } from '../problems/describe-value';

type Members = Record<string, unknown>;

/** One step in filling a model's instance from its data. */
export type Step = (data: Members, instance: Members, binding: Binding) => void;

export function fieldBinder(model: ModelDescription, field: FieldDescription, bindType: Binder): Step {
  const { name, property, keepsNull } = field;
  const bind = field.writeOnly ? secretly(bindType) : bindType;
  const mayLack = field.optional || field.readOnly;
  const unlessBlank = blankReader(field, field.optional || model.partial);
  // A client keeps what the server computed, in front of the getter.
  const store = field.computed ? shadow : assign;
  const bindFrom = (key: string, data: unknown, instance: Members, binding: Binding): void => {
    const raw = unlessBlank(data, binding);
    if (raw !== undefined && raw !== null) store(instance, property, binding.under(key, bind, raw));
    else if (raw === null && keepsNull) store(instance, property, null);
    else if (model.partial && raw === undefined) return;
    else if (!mayLack) reportMissing(name, raw, binding);
    else if (model.partial) store(instance, property, undefined);
  };
  const hasOneName = field.aliases.length === 0 && name === property && !(name in Object.prototype);
  if (hasOneName) return (data, instance, binding) => bindFrom(name, data[name], instance, binding);
  return (data, instance, binding) => {
    const [faults, secrets] = [binding.faults.length, binding.secrets.length];
    const key = model.instanceClass && data instanceof model.instanceClass ? property : keyOf(field, data, binding);
    bindFrom(key ?? name, key === undefined ? undefined : data[key], instance, binding);
    if (key === name) return;
    // A fault goes by the field's own name, whichever one it was given under.
    for (const { path } of [...binding.faults.slice(faults), ...binding.secrets.slice(secrets)])
      path[binding.path.length] = name;
  };
}

/** For a strict model. A field that only travels the other way is known, and ignored. */
export function otherKeysCheck({ fields, withheld }: ModelDescription): Step {
  const known = new Set([...withheld, ...fields.flatMap(({ name, aliases }) => [name, ...aliases])]);
  const listed = fields.map(({ name }) => `"${name}"`).join(', ');
  return (data, _instance, binding) => {
    if (binding.withinInstance) return;
    for (const key of Object.keys(data)) {
      if (binding.full) return;
      const isProperty = binding.builtByHand && fields.some(({ property }) => property === key);
      if (known.has(key) || isProperty || data[key] === undefined) continue;
      const found = describeValue(key);
      binding.add('unknown-field', `There is no field ${found}. Leave it out, or use one of: ${listed}.`, { found }, [
        key,
      ]);
    }
  };
}

function keyOf(field: FieldDescription, data: Members, binding: Binding): string | undefined {
  const has = (name: string): boolean =>
    name in Object.prototype ? Object.hasOwn(data, name) : data[name] !== undefined;
  if (field.aliases.length === 0 && has(field.name)) return field.name;
  const names = [...new Set([field.name, ...field.aliases])].filter(has);
  if (names.length > 1) {
    const given = names.map((name) => `"${name}"`).join(' and ');
    binding.add('duplicate', `The same field is given as ${given}. Keep one.`, { field: field.name }, [field.name]);
  }
  return names[0] ?? (binding.builtByHand && has(field.property) ? field.property : undefined);
}

function reportMissing(name: string, raw: null | undefined, binding: Binding): void {
  const state = raw === null ? 'null' : 'missing';
  binding.add('required', `"${name}" is required, but is ${state}. Give it a value.`, { field: name }, [name]);
}

function assign(instance: Members, property: string, value: unknown): void {
  instance[property] = value;
}

function shadow(instance: Members, property: string, value: unknown): void {
  Object.defineProperty(instance, property, { value, enumerable: true, configurable: true });
}
