const MAX_ENTRIES = 128;
const MAX_KEY_LENGTH = 512;

/**
 * Caches a function of a header's value. Clients choose the keys, so their count and size are
 * bounded. A result of `undefined` is computed again each time.
 */
export function memoize<T>(compute: (header: string) => T): (header: string) => T {
  const results = new Map<string, T>();
  return (header) => {
    const cached = results.get(header);
    if (cached !== undefined) return cached;

    const result = compute(header);
    if (header.length <= MAX_KEY_LENGTH) {
      if (results.size >= MAX_ENTRIES) results.clear();
      results.set(header, result);
    }
    return result;
  };
}
