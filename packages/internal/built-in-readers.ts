/** What a reading method gives: the result of the type's own binding, or data that is still to be validated. */
type ReaderResult = 'validated' | 'raw';

const results = new WeakMap<object, ReaderResult>();

/** Says what a converter's `read` and `readItems` give, so that their work needn't be watched. An override is not covered. */
export function declareReaders(
  converter: { prototype: { read: object; readItems?: object } },
  result: ReaderResult,
): void {
  const { read, readItems = read } = converter.prototype;
  results.set(read, result).set(readItems, result);
}

/** Undefined for a method of a user's converter. */
export function resultOfReader(
  converter: { read?: object; readItems?: object },
  method: 'read' | 'readItems',
): ReaderResult | undefined {
  return results.get(converter[method] ?? converter);
}
