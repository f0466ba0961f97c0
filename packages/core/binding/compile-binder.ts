import { isPromise } from '../is-promise';
import type { ModelFault } from '../types/model-decorators';
import type { ResolvedField, ResolvedType } from '../types/resolved-type';
import { asynchronous, unlessBlank, type Binder, type Binding } from './binding';
import { withConstraints } from './constraints';
import { isRecord } from './is-record';
import { bindAny, scalarBinder } from './scalar-binders';
import { schemaBinder } from './schema-binder';
import { unlessValidated } from './validated';

/** Prepares the closure that binds and validates a type. */
export function compileBinder(type: ResolvedType): Binder {
  if (type.schema) return unlessValidated(type, schemaBinder(type, type.schema));
  switch (type.kind) {
    case 'any':
      return bindAny;
    case 'model':
      return unlessValidated(type, withValidators(type, modelBinder(type)));
    case 'list':
      return unlessValidated(type, withValidators(type, withConstraints(type, listBinder(type))));
    default:
      return withConstraints(type, scalarBinder(type));
  }
}

function listBinder(type: ResolvedType): Binder {
  const { instanceClass } = type;
  const item = type.item as ResolvedType;
  return (data, binding) => {
    if (!Array.isArray(data)) return binding.mismatch(data, 'a list');
    const bindItem = item.binder;
    const list = (instanceClass ? new instanceClass() : []) as unknown[];
    list.length = 0;
    for (let index = 0; index < data.length && !binding.full; index++) {
      const count = binding.faults.length;
      const raw: unknown = data[index];
      list[index] = raw === null && item.keepsNull ? null : bindItem(raw, binding);
      if (binding.faults.length > count) binding.nest(count, index);
    }
    return list;
  };
}

interface FieldPlan {
  readonly field: ResolvedField;
  readonly bind: Binder;
  /** No alias, and not a name that every object inherits. */
  readonly direct: boolean;
}

function modelBinder(type: ResolvedType): Binder {
  const { instanceClass } = type;
  const expected = `an object (${type.name})`;
  // Made at the first use, because a field may lead back to this type.
  let plans: FieldPlan[] | undefined;
  return (data, binding) => {
    if (!isRecord(data)) return binding.mismatch(data, expected);
    plans ??= type.fields.map((field) => ({
      field,
      bind: field.type.binder,
      direct: field.aliases.length === 0 && field.name === field.property && !(field.name in Object.prototype),
    }));
    const instance = (instanceClass ? new instanceClass() : {}) as Record<string, unknown>;
    for (const { field, bind, direct } of plans) {
      const count = binding.faults.length;
      const raw = unlessBlank(direct ? data[field.name] : lookUp(data, field, type, binding), field, binding);
      if (raw !== undefined && raw !== null) instance[field.property] = bind(raw, binding);
      else if (raw === null && (field.nullable || (field.type.kind === 'any' && !field.optional))) {
        instance[field.property] = null;
      } else if (!field.optional && !field.readOnly) {
        const state = raw === null ? 'null' : 'missing';
        binding.add('required', `"${field.name}" is required, but is ${state}. Give it a value.`, {
          field: field.name,
        });
      }
      if (binding.faults.length > count) binding.nest(count, field.name);
    }
    return instance;
  };
}

function lookUp(data: Record<string, unknown>, field: ResolvedField, type: ResolvedType, binding: Binding): unknown {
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

function withValidators(type: ResolvedType, binder: Binder): Binder {
  if (type.validators.length === 0) return binder;
  return (data, binding) => {
    const count = binding.faults.length;
    const value = binder(data, binding);
    if (binding.faults.length > count || binding.full) return value;
    for (const validate of type.validators) {
      const result = validate(value as never);
      if (isPromise(result)) throw asynchronous(result, `The validate function of ${type.name}`);
      for (const fault of ([] as ModelFault[]).concat(result ?? [])) {
        if (typeof fault === 'string') binding.add('invalid', fault);
        else binding.add('invalid', fault.message, undefined, [wireName(type, fault.path)]);
      }
    }
    return value;
  };
}

function wireName(type: ResolvedType, path: string): string {
  return type.fields.find((field) => field.property === path)?.name ?? path;
}
