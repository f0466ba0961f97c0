// Cuts the rows that `RecordFramer` has found into cells.
import { parse } from 'csv-parse/sync';
import { groupBy } from '#internal';
import type { Row } from '../table/row';
import type { FramedRow } from './record-framer';

export interface CsvRow extends Row {
  /** The row as it stands in the file. */
  readonly text: string;
}

const QUOTE = 34;

/**
 * Gives the same result as `splitCells`, several times faster. csv-parse gets only the rows that
 * have a quote or a line break inside a cell, or padding around one.
 */
export function splitQuickly(
  framedRows: readonly FramedRow[],
  delimiter: string,
  allowsQuoting: boolean,
): CsvRow[] {
  const rows = framedRows.map((row) => trySplitSimpleRow(row, delimiter, allowsQuoting));
  if (!rows.includes(undefined)) return rows as CsvRow[];

  const complexRows = framedRows.filter((_, index) => !rows[index]);
  const parsedRows = splitCells(complexRows, delimiter, allowsQuoting);
  let nextParsed = 0;
  return rows.map((row) => row ?? (parsedRows[nextParsed++] as CsvRow));
}

/** Undefined for a row that needs csv-parse. */
function trySplitSimpleRow(
  { text, line, width, hasPadding, hasLiteralQuote }: FramedRow,
  delimiter: string,
  allowsQuoting: boolean,
): CsvRow | undefined {
  if (hasPadding || hasLiteralQuote) return undefined;

  const cells = new Array<string>(width);
  let start = 0;
  for (let position = 0; position < width; position++) {
    const isQuoted = allowsQuoting && start < text.length && text.charCodeAt(start) === QUOTE;
    if (isQuoted) {
      const closingQuote = text.indexOf('"', start + 1);
      const cell = text.slice(start + 1, closingQuote);
      const isEscapedQuote = text.startsWith('"', closingQuote + 1);
      if (isEscapedQuote || cell.includes('\n') || cell.includes('\r')) return undefined;

      cells[position] = cell;
      // Past the closing quote and the delimiter.
      start = closingQuote + 2;
    } else {
      const isLastCell = position === width - 1;
      const end = isLastCell ? text.length : text.indexOf(delimiter, start);
      cells[position] = text.slice(start, end);
      start = end + 1;
    }
  }
  return { cells, line, text };
}

/** Splits rows into cells with csv-parse. */
export function splitCells(
  framedRows: readonly FramedRow[],
  delimiter: string,
  allowsQuoting: boolean,
): CsvRow[] {
  const firstWidth = framedRows[0]?.width;
  const haveSameWidth = framedRows.every((row) => row.width === firstWidth);
  if (haveSameWidth) return splitRowsOfSameWidth(framedRows, delimiter, allowsQuoting);

  // csv-parse builds a costly error for each row whose width differs from the first row's.
  const rowsByWidth = groupBy(framedRows, (row) => row.width);
  return [...rowsByWidth.values()]
    .flatMap((group) => splitRowsOfSameWidth(group, delimiter, allowsQuoting))
    .sort((a, b) => a.line - b.line);
}

function splitRowsOfSameWidth(
  framedRows: readonly FramedRow[],
  delimiter: string,
  allowsQuoting: boolean,
): CsvRow[] {
  if (framedRows.length === 0) return [];

  const csv = framedRows.map((row) => row.text).join('\n');
  const cellsByRow = parse(csv, {
    delimiter,
    record_delimiter: '\n',
    quote: allowsQuoting ? '"' : false,
    // Looking for a doubled quote at every byte takes a quarter of csv-parse's time.
    escape: csv.includes('""') ? '"' : null,
    relax_quotes: true,
    trim: framedRows.some((row) => row.hasPadding),
  });

  return framedRows.map(({ line, text }, index) => ({
    cells: cellsByRow[index] as string[],
    line,
    text,
  }));
}

const quotedCellsCache = new WeakMap<CsvRow, boolean[]>();

/**
 * For each of a row's cells, whether it stands in quotes. This parses the row again, which is slow,
 * so it is asked only for a cell that equals one of the `nulls`.
 */
export function quotedCellsOf(row: CsvRow, delimiter: string): boolean[] {
  const cached = quotedCellsCache.get(row);
  if (cached) return cached;

  const [flags] = parse(row.text, {
    delimiter,
    record_delimiter: '\n',
    relax_quotes: true,
    trim: true,
    cast: (_cell, { quoting }) => quoting,
  }) as unknown as [boolean[]];
  quotedCellsCache.set(row, flags);
  return flags;
}
