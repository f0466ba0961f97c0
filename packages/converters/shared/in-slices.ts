const SLICE_LENGTH = 64 * 1024;

/**
 * Applies `transform` to a long text slice by slice. V8 lists all the matches of a `replace` before
 * it replaces any, which takes many times the memory of the text.
 *
 * @param boundary A slice ends only before this character. `%` keeps an escape such as `%20` whole.
 */
export function inSlices(
  text: string,
  transform: (slice: string) => string,
  boundary = '',
): string {
  if (text.length <= SLICE_LENGTH) return transform(text);

  const results: string[] = [];
  let start = 0;
  while (start < text.length) {
    const boundaryAt = text.indexOf(boundary, start + SLICE_LENGTH);
    const end = boundaryAt < 0 ? text.length : boundaryAt;
    results.push(transform(text.slice(start, end)));
    start = end;
  }
  return results.join('');
}
