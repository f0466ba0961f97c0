import type { ResolvedType } from '../types/resolved-type';
import type { Binder } from './binding';

// What a converter returns is validated exactly once: a schema's transform can't run on its own output.
// So each result of `fromPlain` or `fromText` is marked until a converter hands it in, alone or inside another value.
const objects = new WeakMap<object, object>();
const lastPrimitive = new WeakMap<object, unknown>();

export function markValidated(value: unknown, type: ResolvedType): void {
  if (typeof value === 'object' && value !== null) objects.set(value, type.ref);
  else if (type.schema) lastPrimitive.set(type.schema, value);
}

/** Whether the value came from this type's own binding. The mark is used up. */
export function takeValidated(value: unknown, type: ResolvedType): boolean {
  if (typeof value === 'object' && value !== null) return objects.get(value) === type.ref && objects.delete(value);
  return type.schema !== undefined && lastPrimitive.get(type.schema) === value && lastPrimitive.delete(type.schema);
}

export function unlessValidated(type: ResolvedType, binder: Binder): Binder {
  return (data, binding) => (binding.builtByHand && takeValidated(data, type) ? data : binder(data, binding));
}
