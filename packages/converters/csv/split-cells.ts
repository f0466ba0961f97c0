import { parse } from 'csv-parse/sync';
import { groupBy } from '#internal';
import type { Row } from '../table/row';
import type { FramedRecord } from './record-framer';

export interface CsvRow extends Row {
  /** As it stands in the file. */
  readonly text: string;
}

const QUOTE = 34;

/** As `splitCells`, several times faster. csv-parse gets only the rows with an escape, a line break or padding. */
export function splitQuickly(
  records: readonly FramedRecord[],
  delimiter: string,
  quote: boolean,
): CsvRow[] {
  const rows = records.map((record) => plainRow(record, delimiter, quote));
  if (!rows.includes(undefined)) return rows as CsvRow[];
  const parsed = splitCells(
    records.filter((_, index) => !rows[index]),
    delimiter,
    quote,
  );
  let next = 0;
  return rows.map((row) => row ?? (parsed[next++] as CsvRow));
}

function plainRow(
  { text, line, width, padded, strayQuote }: FramedRecord,
  delimiter: string,
  quote: boolean,
): CsvRow | undefined {
  if (padded || strayQuote) return undefined;
  const cells = new Array<string>(width);
  let at = 0;
  for (let index = 0; index < width; index++) {
    const isQuoted = quote && at < text.length && text.charCodeAt(at) === QUOTE;
    const mark = isQuoted
      ? text.indexOf('"', at + 1)
      : index + 1 < width
        ? text.indexOf(delimiter, at)
        : text.length;
    const cell = text.slice(isQuoted ? at + 1 : at, mark);
    if (isQuoted && (text.startsWith('"', mark + 1) || cell.includes('\n') || cell.includes('\r')))
      return undefined;
    cells[index] = cell;
    at = mark + (isQuoted ? 2 : 1);
  }
  return { cells, line, text };
}

/** Has csv-parse split rows into cells. */
export function splitCells(
  records: readonly FramedRecord[],
  delimiter: string,
  quote: boolean,
): CsvRow[] {
  const width = records[0]?.width;
  if (records.every((record) => record.width === width))
    return splitEven(records, delimiter, quote);
  // Rows go in by their width, since csv-parse builds an error for each row that differs from the first.
  const groups = groupBy(records, (record) => record.width);
  return [...groups.values()]
    .flatMap((group) => splitEven(group, delimiter, quote))
    .sort((a, b) => a.line - b.line);
}

function splitEven(records: readonly FramedRecord[], delimiter: string, quote: boolean): CsvRow[] {
  if (records.length === 0) return [];
  const text = records.map((record) => record.text).join('\n');
  const parsed = parse(text, {
    delimiter,
    record_delimiter: '\n',
    quote: quote && '"',
    // Looking for a doubled quote at every byte is a quarter of csv-parse's time.
    escape: text.includes('""') ? '"' : null,
    relax_quotes: true,
    trim: records.some((record) => record.padded),
  });
  return records.map((record, index) => ({
    cells: parsed[index] as string[],
    line: record.line,
    text: record.text,
  }));
}

const quotedCells = new WeakMap<CsvRow, boolean[]>();

/** Which of a row's cells stand in quotes. Asking csv-parse is slow, so it is done for few rows. */
export function quotedCellsOf(row: CsvRow, delimiter: string): boolean[] {
  const options = { delimiter, record_delimiter: '\n', relax_quotes: true, trim: true };
  const quoted =
    quotedCells.get(row) ??
    (parse(row.text, { ...options, cast: (_, { quoting }) => quoting })[0] as unknown as boolean[]);
  quotedCells.set(row, quoted);
  return quoted;
}
