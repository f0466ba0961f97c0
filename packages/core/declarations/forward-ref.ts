import type { TypeRef } from './body-type';

/** Calls a `() => T`. An arrow function has no prototype, which tells it from a class; some schemas are functions. */
export function resolveForwardRef(ref: TypeRef): TypeRef {
  const deferred = typeof ref === 'function' && !('prototype' in ref) && !('~standard' in ref);
  return deferred ? resolveForwardRef((ref as () => TypeRef)()) : ref;
}
