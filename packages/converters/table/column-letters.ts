const LETTER_A = 65;
const LETTER_COUNT = 26;
/** The low five bits of a letter's code are its number in the alphabet, in either case. */
const ALPHABET_BITS = 31;

/** A spreadsheet's letters for a column's position: 0 is `A`, and 26 is `AA`. */
export function lettersOf(position: number): string {
  const lastLetter = String.fromCharCode(LETTER_A + (position % LETTER_COUNT));
  if (position < LETTER_COUNT) return lastLetter;
  return lettersOf(Math.floor(position / LETTER_COUNT) - 1) + lastLetter;
}

/** The position, from 0, of the column that letters or a cell reference name: `C16` is 2. */
export function positionOf(reference: string): number {
  let columnNumber = 0;
  for (let index = 0; reference.charCodeAt(index) >= LETTER_A; index++) {
    columnNumber = columnNumber * LETTER_COUNT + (reference.charCodeAt(index) & ALPHABET_BITS);
  }
  return columnNumber - 1;
}
