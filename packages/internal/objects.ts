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

/** An object of no class, as a literal, `JSON.parse` or `Object.create(null)` makes one. */
export function isPlainObject(value: unknown): value is Dictionary {
  if (!isObject(value)) return false;

  // No comparison with Object.prototype, since another realm, such as Jest's, has its own.
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Reads a key that a client chose. An inherited one, such as `constructor`, gives `undefined`. */
export function getOwn(data: unknown, key: string | number): unknown {
  return isObject(data) && Object.hasOwn(data, key) ? (data as Dictionary)[key] : undefined;
}

/** Sets a key that a client chose. `__proto__` becomes an ordinary key, and sets no prototype. */
export function setOwn(data: Dictionary, key: string, value: unknown): void {
  if (key === '__proto__') {
    Object.defineProperty(data, key, {
      value,
      enumerable: true,
      writable: true,
      configurable: true,
    });
  } else {
    data[key] = value;
  }
}

/**
 * The nested object that `keys` lead to: `['author', 'address']` gives `data.author.address`.
 * `create` makes each object that is missing on the way. Gives `undefined` where something else is
 * in the way, such as text or a list.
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

/** A copy without the keys whose value is `undefined`, so that spreading it erases no default. */
export function withoutUndefined<T extends object>(object: T): T {
  const entries = Object.entries(object).filter(([, value]) => value !== undefined);
  return Object.fromEntries(entries) as T;
}

/** As `Map.groupBy`, which Node 20 lacks. The groups are in the order of their first items. */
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

export function isAsyncIterable(value: unknown): value is AsyncIterable<unknown> {
  return isObject(value) && Symbol.asyncIterator in value;
}
