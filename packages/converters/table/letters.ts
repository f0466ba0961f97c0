/** A spreadsheet's letters for a position, which is counted from 0. */
export function lettersOf(position: number): string {
  const last = String.fromCharCode(65 + (position % 26));
  return position < 26 ? last : lettersOf(Math.floor(position / 26) - 1) + last;
}

/** The position of a column's letters, or of a cell's reference such as `C16`. */
export function positionOf(reference: string): number {
  let number = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++)
    number = number * 26 + (reference.charCodeAt(at) & 31);
  return number - 1;
}
