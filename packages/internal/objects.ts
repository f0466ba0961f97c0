// A key that a client chose may be `__proto__` or `constructor`. These functions keep to an object's own keys.

/** An object as data: its values by their keys. */
export type Dictionary = Record<string, unknown>;

/** Any object, a list included. */
export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** An object of no class, as a literal or `JSON.parse` makes one. */
export function isPlainObject(value: unknown): value is Dictionary {
  return isObject(value) && Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype) === null;
}

export function getOwn(data: unknown, key: string | number): unknown {
  return isObject(data) && Object.hasOwn(data, key) ? (data as Dictionary)[key] : undefined;
}

export function setOwn(data: Dictionary, key: string, value: unknown): void {
  if (key !== '__proto__') data[key] = value;
  else Object.defineProperty(data, key, { value, enumerable: true, writable: true, configurable: true });
}

/**
 * The object that the steps of a dotted name lead to. `create` makes each that is missing on the way. Gives
 * `undefined` where something else is in the way, such as text or a list.
 */
export function objectAt(data: unknown, keys: readonly string[], create?: () => Dictionary): Dictionary | undefined {
  let current = data;
  for (const key of keys) {
    if (!isPlainObject(current)) return undefined;
    if (create) setOwn(current, key, getOwn(current, key) ?? create());
    current = getOwn(current, key);
  }
  return isPlainObject(current) ? current : undefined;
}
