/** What a reading method returns: a validated value, or data that is still to be validated. */
type ReaderResult = 'validated' | 'raw';

const resultsByMethod = new WeakMap<object, ReaderResult>();

/**
 * Declares what a built-in converter's `read` and `readItems` return, which spares core from
 * tracking the values that they validate. The key is the method itself, so a subclass that
 * overrides one counts as a user's converter.
 */
export function declareReaders(
  converterClass: { prototype: { read: object; readItems?: object } },
  result: ReaderResult,
): void {
  const { read, readItems } = converterClass.prototype;
  resultsByMethod.set(read, result);
  if (readItems) resultsByMethod.set(readItems, result);
}

/** What `declareReaders` has said of a method. Undefined for a method of a user's converter. */
export function resultOfReader(
  converter: { read?: object; readItems?: object },
  methodName: 'read' | 'readItems',
): ReaderResult | undefined {
  const method = converter[methodName];
  return method ? resultsByMethod.get(method) : undefined;
}
