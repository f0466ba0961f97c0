// Decides which row of a table is its header, or whether it has none.
import { ReadError, type BodyType } from '#core/public';
import { quote, typesWithin } from '#internal';
import { findColumn } from './column-names';
import { hasRequiredColumns, mustBeInFile, type ColumnOrder } from './column-order';
import type { Column, TableSchema } from './columns';
import { countFilled, type CellFormat, type Row } from './row';
import type { TableSpec } from './table-spec';

/** How many of a table's first rows, its "sample", are looked at to find the header. */
export const SAMPLE_SIZE = 20;

/** One column's name alone may well be a value. */
export const MIN_NAMES_IN_HEADER = 2;

/** How many of a row's cells an error message shows. */
const MAX_CELLS_SHOWN = 12;

/** A row that qualifies as the header. */
export interface HeaderMatch {
  readonly row: Row;
  readonly columnOrder: ColumnOrder;
  /** How many of the row's cells name a column. */
  readonly nameCount: number;
}

/** In how many of the first rows the header may stand. */
export function headerSearchDepth({ headerParameter }: TableSpec): number {
  if (headerParameter === 'absent') return 0;
  if (headerParameter === 'present') return 1;
  return SAMPLE_SIZE;
}

/** A row is a header if it names at least one column, and no required column is missing. */
export function matchHeader(
  row: Row,
  schema: TableSchema,
  format: CellFormat,
): HeaderMatch | undefined {
  const order = row.cells.map((cell) => findColumn(schema, format.textOf(cell)));
  const nameCount = order.filter(Boolean).length;

  // A column with a `table.column` needs no heading: it is found by its position.
  for (const column of schema.columns) {
    const { position } = column;
    if (position === undefined || order.includes(column)) continue;
    const hasCell = format.isSparse || position < row.cells.length;
    if (hasCell) order[position] ??= column;
  }

  if (nameCount === 0 || !hasRequiredColumns(order, schema.columns)) return undefined;
  // `Array.from` fills the holes that a position beyond the row's end leaves.
  return { row, columnOrder: Array.from(order), nameCount };
}

/**
 * For a table in which no header was found: whether its first row is a record, rather than a header
 * with names that we don't know. A cell that starts with a digit is the sign of a record.
 */
export function startsWithRecord(
  sample: readonly Row[],
  schema: TableSchema,
  spec: TableSpec,
  format: CellFormat,
): boolean {
  if (spec.headerParameter === 'absent') return true;

  const hasNumber = ({ cells }: Row): boolean =>
    cells.some((cell) => /^\d/.test(format.textOf(cell)));
  const [firstRow, ...laterRows] = sample.filter(({ cells }) => countFilled(cells) > 0);
  if (!firstRow) return false;
  if (hasNumber(firstRow)) return true;
  if (!spec.prefersNoHeader) return false;

  const differsFromLaterRows = laterRows.length > 0 && laterRows.every(hasNumber);
  return !differsFromLaterRows && columnsNamedIn(firstRow, schema, format).length === 0;
}

/** The columns that a row's cells would name if it were the header. */
export function columnsNamedIn({ cells }: Row, schema: TableSchema, format: CellFormat): Column[] {
  return cells.flatMap((cell) => findColumn(schema, format.textOf(cell)) ?? []);
}

/** The error for a table with no usable header. It shows the row that comes closest to one. */
export function missingColumnsError(
  sample: readonly Row[],
  schema: TableSchema,
  spec: TableSpec,
  format: CellFormat,
): ReadError {
  const { headerParameter, prefersNoHeader } = spec;
  const rows = headerParameter ? sample.slice(0, 1) : sample;
  if (rows.every(({ cells }) => countFilled(cells) === 0)) return emptyFileError();

  const closest = findClosestToHeader(rows, schema, format);
  const found = closest.cells.slice(0, MAX_CELLS_SHOWN).map(quote).join(', ');
  const { columns } = schema;
  const named = columnsNamedIn(closest, schema, format);
  const missing = columns.filter((column) => mustBeInFile(column) && !named.includes(column));

  // Any other row may be a record, with its secrets.
  const isSurelyHeader =
    headerParameter === 'present' || new Set(named).size >= MIN_NAMES_IN_HEADER;
  const mayShowSecret = !isSurelyHeader && hasSecrets(spec.rowType);
  const headings = mayShowSecret ? [] : closest.cells.map((cell) => format.textOf(cell));
  const extensions = {
    headings: headings.filter(Boolean),
    missing: missing.map(({ name }) => name),
  };
  const details = { line: closest.line, code: 'missing-columns', extensions } as const;

  if (headerParameter === 'absent') {
    return new ReadError(
      `With header=absent, a row needs the ${columns.length} columns ${listHeadings(columns)}, ` +
        `but this one has ${found}.`,
      details,
    );
  }

  const wanted =
    missing.length > 0
      ? `the required ${listHeadings(missing)}`
      : `any of ${listHeadings(columns)}`;
  if (named.length > 0 && missing.length > 0) {
    const hint =
      "A field's options table.label and table.column name its column, " +
      "and the converter's option skipRow skips a long preamble.";
    return new ReadError(
      `The header lacks the required ${listHeadings(missing)}: this row has ${found}. ` +
        'Add what is missing, or correct its heading.',
      { ...details, hint },
    );
  }

  const mayLackHeader = named.length === 0 && !headerParameter && !prefersNoHeader;
  const headerAdvice = mayLackHeader ? ', and header: false reads a file with no header' : '';
  const hint =
    `The converter's option skipRow skips a long preamble${headerAdvice}; ` +
    "a field's options table.label and table.column name its column.";
  return new ReadError(
    `No header names ${wanted}: this row has ${found}. Start the file with a row of column names.`,
    { ...details, hint },
  );
}

/** The first row that names the most columns. Where none names any, the first that is no title. */
function findClosestToHeader(rows: readonly Row[], schema: TableSchema, format: CellFormat): Row {
  const countNames = (row: Row): number => columnsNamedIn(row, schema, format).length;
  const closest = rows.reduce((best, row) => (countNames(row) > countNames(best) ? row : best));
  if (countNames(closest) > 0 || schema.columns.length === 1) return closest;
  return rows.find(({ cells }) => countFilled(cells) > 1) ?? closest;
}

function hasSecrets(type: BodyType): boolean {
  return typesWithin(type).some((part) => part.hasSecrets);
}

export function emptyFileError(): ReadError {
  return new ReadError(
    'The file is empty: it has no filled cell. For an empty list, send the header alone.',
    { line: 1, code: 'empty-file' },
  );
}

/** Lists columns for a message: `"isbn", "title"`. */
export function listHeadings(columns: readonly Column[]): string {
  return columns.map(({ heading }) => quote(heading)).join(', ');
}
