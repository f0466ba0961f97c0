// The file of an import's rejected rows has one more column, which says what is wrong with each. An
// import passes over that column, so that the file can be sent again as it is.
//
// Some faults don't survive the way back: a short row is padded, a total no longer adds up, and an
// error becomes text in CSV. Such a row's problem ends in a checksum of its cells, as in
// `This row is a total. [1f0c3a]`. As long as that fits, nobody has mended the row.
import { createHash } from 'node:crypto';
import { findColumn } from './column-names';
import type { ColumnOrder } from './column-order';
import type { TableSchema } from './columns';

const PROBLEM_HEADING = /^Problem(?: \d+)?$/;
const CHECKSUM_LENGTH = 6;
const FINAL_CHECKSUM = / \[([\da-f]{6})\]$/;
const SENTENCE_END = /\p{Sentence_Terminal}$/u;

/** `Problem`, unless that is a field's or among the headings. Then it is `Problem 2`, and so on. */
export function chooseProblemHeading(headings: readonly string[], schema?: TableSchema): string {
  const isTaken = (heading: string): boolean =>
    headings.includes(heading) || (schema && findColumn(schema, heading)) !== undefined;

  let heading = 'Problem';
  for (let number = 2; isTaken(heading); number++) heading = `Problem ${number}`;
  return heading;
}

/** The position of the column of problems. It is never the first, since it follows the others. */
export function findProblemColumn(
  headings: readonly string[],
  columnOrder: ColumnOrder,
): number | undefined {
  const position = headings.findLastIndex(
    (heading, at) => !columnOrder[at] && PROBLEM_HEADING.test(heading),
  );
  return position > 0 ? position : undefined;
}

/** One cell's text, from messages that may lack a full stop. */
export function joinProblems(messages: readonly string[]): string {
  return messages.map((text) => (SENTENCE_END.test(text) ? text : `${text}.`)).join(' ');
}

/** Whether a cell under `Problem` is as we write them, rather than a value that has strayed there. */
export function looksLikeProblem(text: string): boolean {
  return SENTENCE_END.test(text) || FINAL_CHECKSUM.test(text);
}

/**
 * @param locale Given where only a number was ambiguous, as `''` for none. The checksum then fits
 * no reading under another locale, which settles that.
 */
export function withChecksum(problem: string, cells: readonly string[], locale?: string): string {
  return `${problem} [${checksumOf(cells, locale)}]`;
}

/** Whether a problem has a checksum, and that fits these cells as they are read under `locale`. */
export function fitsChecksum(problem: string, cells: readonly string[], locale = ''): boolean {
  const checksum = FINAL_CHECKSUM.exec(problem)?.[1];
  if (checksum === undefined) return false;
  return checksum === checksumOf(cells, undefined) || checksum === checksumOf(cells, locale);
}

/** What a checksum counts for a workbook's cell that is no text. To retype text as one mends it. */
export function asStoredText(text: string): string {
  return `#${text}`;
}

function checksumOf(cells: readonly string[], locale: string | undefined): string {
  const filled = cells.flatMap((cell, position) => (cell.trim() ? [position, cell.trim()] : []));
  const hash = createHash('sha256').update(JSON.stringify([locale, filled]));
  return hash.digest('hex').slice(0, CHECKSUM_LENGTH);
}
