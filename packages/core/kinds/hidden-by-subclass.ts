import { fieldMetadataOf } from '../declarations/model-decorators';
import { classOf } from '../declarations/type-of-value';
import type { ModelDescription } from '../descriptions/description';

type Hidden = ReadonlySet<string> | undefined;

/** Prepares the look-up of the properties that a value's own class makes write-only, where the declared one doesn't. */
export function hiddenBySubclass({
  direction,
  sources = [],
}: ModelDescription): (value: object) => Hidden {
  if (direction === 'request' || sources.length === 0) return () => undefined;
  // The items of a list nearly always have one class.
  let last: { prototype: unknown; hidden: Hidden } = {
    prototype: Object.prototype,
    hidden: undefined,
  };
  const lookUp = (value: object): Hidden => {
    const own = classOf(value);
    if (typeof own !== 'function' || !sources.some((source) => own.prototype instanceof source))
      return undefined;
    const hidden = [...fieldMetadataOf(own)].flatMap(([property, { options }]) =>
      options.writeOnly ? [property] : [],
    );
    return hidden.length > 0 ? new Set(hidden) : undefined;
  };
  const known = new WeakMap<object, Hidden>();
  return (value) => {
    const prototype = Object.getPrototypeOf(value) as object | null;
    if (prototype === last.prototype) return last.hidden;
    if (!prototype) return undefined;
    if (!known.has(prototype)) known.set(prototype, lookUp(value));
    last = { prototype, hidden: known.get(prototype) };
    return last.hidden;
  };
}
