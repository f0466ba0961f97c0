// A key that a client chose may be `__proto__` or `constructor`. These functions keep to an object's own keys.

/** An object as data: its values by their keys. */
export type Dictionary = Record<string, unknown>;

/** Any object, a list included. */
export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** Any object but a list. */
export function isDictionary(value: unknown): value is Dictionary {
  return isObject(value) && !Array.isArray(value);
}

/** An object of no class, as a literal or `JSON.parse` makes one. */
export function isPlainObject(value: unknown): value is Dictionary {
  return (
    isObject(value) &&
    Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype) === null
  );
}

export function getOwn(data: unknown, key: string | number): unknown {
  return isObject(data) && Object.hasOwn(data, key) ? (data as Dictionary)[key] : undefined;
}

export function setOwn(data: Dictionary, key: string, value: unknown): void {
  if (key !== '__proto__') data[key] = value;
  else
    Object.defineProperty(data, key, {
      value,
      enumerable: true,
      writable: true,
      configurable: true,
    });
}

/**
 * The object that the steps of a dotted name lead to. `create` makes each that is missing on the way. Gives
 * `undefined` where something else is in the way, such as text or a list.
 */
export function objectAt(
  data: unknown,
  keys: readonly string[],
  create?: () => Dictionary,
): Dictionary | undefined {
  let current = data;
  for (const key of keys) {
    if (!isPlainObject(current)) return undefined;
    if (create) setOwn(current, key, getOwn(current, key) ?? create());
    current = getOwn(current, key);
  }
  return isPlainObject(current) ? current : undefined;
}

export function withoutUndefined<T extends object>(object: T): T {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as T;
}

/** The items by their keys, each group in the order of its first. Node 20 has no `Map.groupBy`. */
export function groupBy<T, Key>(
  items: Iterable<T>,
  keyOf: (item: T) => Key,
): Map<Key, [T, ...T[]]> {
  const groups = new Map<Key, [T, ...T[]]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}
