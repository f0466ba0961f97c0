// Which row of a table is its header, or whether it has none.
import { ReadError } from '#core/public';
import { quote } from '#internal';
import { columnNamed } from './column-names';
import type { Column, TableSchema } from './columns';
import type { Expectation, Order } from './expectation';
import { countFilled, type CellFormat, type Row } from './row';

/** How far down a header is looked for. */
export const SAMPLE_ROWS = 20;

const HINT =
  "The converter's option skipRow skips a long preamble; a field's options table.label and table.column name its column.";

export interface Header {
  readonly row: Row;
  readonly placed: Order;
  /** How many of its cells name a column. */
  readonly named: number;
}

export function searchableRows({ labelled }: Expectation): number {
  return labelled === 'absent' ? 0 : labelled === 'present' ? 1 : SAMPLE_ROWS;
}

/** A header names every required column, and at least one. */
export function asHeader(row: Row, table: TableSchema, format: CellFormat): Header | undefined {
  const placed = row.cells.map((cell) => columnNamed(table, format.textOf(cell)));
  const named = placed.filter(Boolean).length;
  for (const column of table.columns) {
    const { position = Infinity } = column;
    const isThere = position < row.cells.length || (format.sparse && position < Infinity);
    if (isThere && !placed.includes(column)) placed[position] ??= column;
  }
  const isComplete = table.columns.every((column) => !column.required || placed.includes(column));
  return named > 0 && isComplete ? { row, placed: Array.from(placed), named } : undefined;
}

/** Whether a row has the cells of this order. */
export function fitsOrder(row: Row, order: Order): boolean {
  if (isByLetters(order)) return row.cells.length >= order.length;
  if (row.cells.length <= order.length) return row.cells.length === order.length;
  return endsFilled(order, order.length) && countFilled(row.cells.slice(order.length)) === 0;
}

/** Where every column has its letter, a row may have any others. */
export function isByLetters(order: Order): boolean {
  return (
    order.length > 0 &&
    order.every((column) => !column || column.position !== undefined) &&
    order.some(Boolean)
  );
}

/**
 * Whether empty cells after the last column are harmless. Where the last column may be empty they are not: an
 * unquoted separator would have pushed that very cell out.
 */
export function endsFilled(placed: Order, width: number): boolean {
  return placed[width - 1]?.alwaysFilled ?? false;
}

/** Whether the first row is a record, and not a header with names that we don't know. */
export function startsWithRecord(
  rows: readonly Row[],
  table: TableSchema,
  expected: Expectation,
  format: CellFormat,
): boolean {
  if (expected.labelled === 'absent') return true;
  const [first, ...others] = rows.filter(({ cells }) => countFilled(cells) > 0);
  const hasDigit = ({ cells }: Row): boolean =>
    cells.some((cell) => /^\d/.test(format.textOf(cell)));
  if (!first) return false;
  if (hasDigit(first)) return true;
  if (!expected.headerless || (others.length > 0 && others.every(hasDigit))) return false;
  return !first.cells.some((cell) => columnNamed(table, format.textOf(cell)));
}

/** For an `Object`, the first row is the header unless something says that there is none. */
export function untypedHeader(first: Row, { labelled, headerless }: Expectation): Row | undefined {
  if (labelled === 'absent' || (headerless && !labelled)) return undefined;
  if (countFilled(first.cells) === 0) throw emptyFile();
  return first;
}

/** Explains a table with no header by the row that comes closest to one. */
export function missingColumns(
  sample: readonly Row[],
  table: TableSchema,
  expected: Expectation,
  format: CellFormat,
): ReadError {
  const rows = expected.labelled ? sample.slice(0, 1) : sample;
  if (rows.every(({ cells }) => countFilled(cells) === 0)) return emptyFile();
  const namedIn = ({ cells }: Row): Column[] =>
    cells.flatMap((cell) => columnNamed(table, format.textOf(cell)) ?? []);
  const closest = rows.reduce((best, row) =>
    namedIn(row).length > namedIn(best).length ? row : best,
  );
  const required = table.columns.filter(
    (column) => column.required && !namedIn(closest).includes(column),
  );
  const list = (columns: readonly Column[]): string =>
    columns.map(({ heading }) => quote(heading)).join(', ');
  const found = closest.cells.slice(0, 12).map(quote).join(', ');
  const message =
    expected.labelled === 'absent'
      ? `With header=absent, a row needs the ${table.columns.length} columns ${list(table.columns)}, but this one has ${found}.`
      : `No header names ${required.length > 0 ? `the required ${list(required)}` : `any of ${list(table.columns)}`}: this row has ${found}. Start the file with a row of column names. ${HINT}`;
  return new ReadError(message, { line: closest.line, code: 'missing-columns' });
}

export function emptyFile(): ReadError {
  return new ReadError(
    'The file is empty: it has no filled cell. For an empty list, send the header alone.',
    {
      line: 1,
      code: 'empty-file',
    },
  );
}
