const MOST_ENTRIES = 128;
const LONGEST_KEY = 512;

/** Remembers the results for a header's values. Clients choose the keys, so their count and size are bounded. */
export function memoize<T>(compute: (header: string) => T): (header: string) => T {
  const results = new Map<string, T>();
  return (header) => {
    const known = results.get(header);
    if (known !== undefined) return known;
    const result = compute(header);
    if (header.length <= LONGEST_KEY) {
      if (results.size >= MOST_ENTRIES) results.clear();
      results.set(header, result);
    }
    return result;
  };
}
