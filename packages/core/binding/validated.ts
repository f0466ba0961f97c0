import type { ResolvedType } from '../types/resolved-type';
import type { Binder } from './binding';

// What a converter returns is validated exactly once: a schema's transform can't run on its own output.
// So each result of `fromPlain` or `fromText` is marked until a converter hands it in, alone or inside another value.
const objects = new WeakMap<object, object>();
const lastPrimitive = new WeakMap<object, unknown>();
// Nearly every mark is used up before the next is made, and so never needs the costly map.
let newest: object | undefined;
let newestType: object | undefined;

export function markValidated(value: unknown, type: ResolvedType): void {
  if (typeof value === 'object' && value !== null) {
    if (newest && newestType) objects.set(newest, newestType);
    newest = value;
    newestType = type.ref;
  } else if (type.schema) lastPrimitive.set(type.schema, value);
}

/** Whether the value came from this type's own binding. The mark is used up. */
export function takeValidated(value: unknown, type: ResolvedType): boolean {
  if (typeof value !== 'object' || value === null) {
    return type.schema !== undefined && lastPrimitive.get(type.schema) === value && lastPrimitive.delete(type.schema);
  }
  if (value !== newest || type.ref !== newestType) return objects.get(value) === type.ref && objects.delete(value);
  newest = undefined;
  return true;
}

export function unlessValidated(type: ResolvedType, binder: Binder): Binder {
  return (data, binding) => (binding.builtByHand && takeValidated(data, type) ? data : binder(data, binding));
}
