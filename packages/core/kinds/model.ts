import type { Binding } from '../binding/binding';
import { isRecord } from '../binding/is-record';
import { blankReader, keepsNull } from '../binding/presence';
import { withValidators } from '../binding/validators';
import { Unwritable } from '../binding/writing';
import type { FieldDescription, ModelDescription } from '../descriptions/description';
import { isPromise } from '../is-promise';
import type { Kind } from './kind';

export const model: Kind<ModelDescription> = {
  outline: ({ fields }) => ({ fields }),

  binder(type, compiler) {
    const { instanceClass } = type;
    const expected = `an object (${type.name})`;
    const plans = type.fields.map((field) => ({
      field,
      bind: compiler.binder(field.type),
      unlessBlank: blankReader(field),
      nullable: keepsNull(field),
      /** No alias, and not a name that every object inherits. */
      direct: field.aliases.length === 0 && field.name === field.property && !(field.name in Object.prototype),
    }));
    return withValidators(type, (data, binding) => {
      if (!isRecord(data)) return binding.mismatch(data, expected);
      const instance = (instanceClass ? new instanceClass() : {}) as Record<string, unknown>;
      for (const { field, bind, unlessBlank, nullable, direct } of plans) {
        const count = binding.faults.length;
        const raw = unlessBlank(direct ? data[field.name] : lookUp(data, field, type, binding), binding);
        if (raw !== undefined && raw !== null) instance[field.property] = bind(raw, binding);
        else if (raw === null && nullable) instance[field.property] = null;
        else if (!field.optional && !field.readOnly) reportMissing(field, raw, binding);
        if (binding.faults.length > count) binding.nest(count, field.name);
      }
      return instance;
    });
  },

  coercer(type, compiler) {
    const plans = type.fields.map((field) => ({
      field,
      coerce: compiler.coercer(field.type),
      unlessBlank: blankReader(field),
    }));
    const declared = new Set(['__proto__', ...type.fields.map(({ name }) => name)]);
    return (data, binding) => {
      if (!isRecord(data)) return data;
      const input: Record<string, unknown> = {};
      for (const { field, coerce, unlessBlank } of plans) {
        const raw = unlessBlank(Object.hasOwn(data, field.name) ? data[field.name] : undefined, binding);
        const absent = raw === undefined || (raw === null && field.optional && !field.nullable);
        if (!absent) input[field.name] = binding.under(field.name, coerce, raw);
      }
      if (type.otherKeys === 'pass')
        for (const key of Object.keys(data)) if (!declared.has(key)) input[key] = data[key];
      return input;
    };
  },

  writer(type, compiler) {
    const plans = type.fields.map((field) => ({
      field,
      write: compiler.writer(field.type),
      nullable: keepsNull(field),
      inherited: field.property in Object.prototype,
    }));
    return (value) => {
      if (typeof value !== 'object' || value === null || Array.isArray(value) || isPromise(value)) {
        return Unwritable.mismatch(type, value);
      }
      const plain: Record<string, unknown> = {};
      for (const { field, write, nullable, inherited } of plans) {
        const each = (value as Record<string, unknown>)[field.property];
        if (each === undefined || (inherited && typeof each === 'function') || (each === null && !nullable)) continue;
        try {
          plain[field.name] = each === null ? null : write(each);
        } catch (error) {
          throw Unwritable.within(error, `${type.name}.${field.property}`);
        }
      }
      return plain;
    };
  },
};

function reportMissing({ name }: FieldDescription, raw: null | undefined, binding: Binding): void {
  const state = raw === null ? 'null' : 'missing';
  binding.add('required', `"${name}" is required, but is ${state}. Give it a value.`, { field: name });
}

function lookUp(
  data: Record<string, unknown>,
  field: FieldDescription,
  type: ModelDescription,
  binding: Binding,
): unknown {
  const has = (name: string): boolean =>
    name in Object.prototype ? Object.hasOwn(data, name) : data[name] !== undefined;
  if (type.instanceClass && data instanceof type.instanceClass) return data[field.property];
  const names = [...new Set([field.name, ...field.aliases])].filter(has);
  if (names.length > 1) {
    const given = names.map((name) => `"${name}"`).join(' and ');
    binding.add('duplicate', `The same field is given as ${given}. Keep one.`, { field: field.name });
  }
  const name = names[0] ?? (binding.builtByHand && has(field.property) ? field.property : undefined);
  return name === undefined ? undefined : data[name];
}
