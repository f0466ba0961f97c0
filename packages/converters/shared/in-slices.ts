const SLICE = 64 * 1024;

/**
 * Changes a text slice by slice, since V8 lists all of a `replace`'s matches first, at many times the text's size.
 * With `mark`, a slice ends only before that character.
 */
export function inSlices(text: string, change: (slice: string) => string, mark = ''): string {
  if (text.length <= SLICE) return change(text);
  const changed: string[] = [];
  for (let start = 0; start < text.length;) {
    const next = text.indexOf(mark, start + SLICE);
    changed.push(change(text.slice(start, (start = next < 0 ? text.length : next))));
  }
  return changed.join('');
}
