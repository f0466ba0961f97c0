const MAX_ENTRIES = 128;
const MAX_KEY_LENGTH = 512;

/** Remembers the results for a header's values. Clients choose the keys, so their count and size are bounded. */
export function memoize<T>(compute: (header: string) => T): (header: string) => T {
  const results = new Map<string, T>();
  return (header) => {
    const known = results.get(header);
    if (known !== undefined) return known;
    const result = compute(header);
    if (header.length <= MAX_KEY_LENGTH) {
      if (results.size >= MAX_ENTRIES) results.clear();
      results.set(header, result);
    }
    return result;
  };
}
