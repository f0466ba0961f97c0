import type { TypeRef } from './body-type';

/** Gives the `T` of a `() => T`, which names a class that is defined later. Other types stay. */
export function resolveForwardRef(ref: TypeRef): TypeRef {
  return isForwardRef(ref) ? resolveForwardRef(ref()) : ref;
}

/** A class is a function too, but has a prototype. So are some schemas, which have `~standard`. */
function isForwardRef(ref: TypeRef): ref is () => TypeRef {
  return typeof ref === 'function' && !('prototype' in ref) && !('~standard' in ref);
}
