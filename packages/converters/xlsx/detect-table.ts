// Finds the table in one sheet, from a sample of its first rows.
import { ReadError, type TextDialect } from '#core/public';
import { lettersOf } from '../table/column-letters';
import { hasOnlyFixedPositions, type ColumnOrder } from '../table/column-order';
import type { TableSchema } from '../table/columns';
import {
  detectUntypedTable,
  hasUntypedHeader,
  refuseRecordsAboveHeader,
  type DetectedTable,
} from '../table/detected-table';
import {
  columnsNamedIn,
  emptyFileError,
  headerSearchDepth,
  matchHeader,
  missingColumnsError,
  startsWithRecord,
  type HeaderMatch,
} from '../table/header';
import { Layout } from '../table/layout';
import type { CellFormat, Row } from '../table/row';
import type { TableSpec } from '../table/table-spec';
import { groupHeaderRows, joinHeaderRows } from './header-rows';
import type { SheetRow } from './sheet-rows';
import { damagedError } from './workbook-errors';

/** Why a sheet has no table. */
export interface MissingTable {
  readonly error: ReadError;
  /** The most columns that one of its rows names, or -1 if the sheet is empty. */
  readonly closeness: number;
}

/** The table under a header. For an `Object`, any sheet with a row has one. */
export function detectTableWithHeader(
  sample: readonly SheetRow[],
  spec: TableSpec,
  format: CellFormat,
  dialect: TextDialect,
): DetectedTable | undefined {
  const { schema } = spec;
  if (!schema) return detectTableOfObjects(sample, spec, format);

  let index = 0;
  for (const rows of groupHeaderRows(sample, schema).slice(0, headerSearchDepth(spec))) {
    const match = matchHeaderRows(rows, schema, format);
    if (!match) {
      index += rows.length;
      continue;
    }

    refuseMissingStrings(rows);
    const layout = createLayout(match, rows, spec, format);
    // A total often stands above the header, where a filter can't hide it.
    const rowsAbove = sample.slice(0, index).filter((row) => !addsUpRowsBelow(row, match.row));
    refuseRecordsAboveHeader(rowsAbove, match.row, layout, dialect);
    return { layout, firstRecordIndex: index + rows.length };
  }
  return undefined;
}

function detectTableOfObjects(
  sample: readonly SheetRow[],
  spec: TableSpec,
  format: CellFormat,
): DetectedTable | undefined {
  const [rows = []] = groupHeaderRows(sample, undefined);
  const [firstRow] = rows;
  if (!firstRow) return undefined;
  if (!hasUntypedHeader(spec)) return detectUntypedTable(firstRow, spec, format);

  refuseMissingStrings(rows);
  const { layout } = detectUntypedTable(joinHeaderRows(rows, undefined), spec, format);
  return { layout, firstRecordIndex: rows.length };
}

/** If the last of the rows names as many columns by itself, those above it are only titles. */
function matchHeaderRows(
  rows: readonly SheetRow[],
  schema: TableSchema,
  format: CellFormat,
): HeaderMatch | undefined {
  const lastRow = matchHeader(rows.at(-1) as SheetRow, schema, format);
  if (rows.length === 1) return lastRow;

  const joined = matchHeader(joinHeaderRows(rows, schema), schema, format);
  if (!joined || !lastRow) return joined ?? lastRow;
  return countColumns(joined) > countColumns(lastRow) ? joined : lastRow;
}

function countColumns({ columnOrder }: HeaderMatch): number {
  return new Set(columnOrder.filter(Boolean)).size;
}

/** A header of several rows may be refused for a heading that stands over several columns. */
function createLayout(
  { columnOrder, row }: HeaderMatch,
  rows: readonly SheetRow[],
  spec: TableSpec,
  format: CellFormat,
): Layout {
  try {
    return new Layout(spec, format, columnOrder, row);
  } catch (error) {
    if (rows.length === 1 || !(error instanceof ReadError)) throw error;
    throw error.reworded(
      (message) => `${message} The header has ${rows.length} rows.`,
      `A field's option table.label names one column by its headings, joined by a dot: "Price.Net".`,
    );
  }
}

function addsUpRowsBelow({ sums, line }: SheetRow, header: Row): boolean {
  return sums?.some(({ reach }) => line + reach > header.line) ?? false;
}

/** A heading whose text is lost may have named any column. */
function refuseMissingStrings(rows: readonly SheetRow[]): void {
  const error = findMissingString(rows);
  if (error) throw error;
}

function findMissingString(rows: readonly SheetRow[]): ReadError | undefined {
  for (const { values, line } of rows) {
    const position = values.findIndex((value) => value?.kind === 'missing-string');
    if (position >= 0) {
      return damagedError(`cell ${lettersOf(position)}${line} names no shared string`);
    }
  }
  return undefined;
}

/** The table of a sheet that starts with a record, if exactly one order of columns fits it. */
export function detectTableWithoutHeader(
  sample: readonly Row[],
  spec: TableSpec,
  format: CellFormat,
): DetectedTable | undefined {
  const { schema, headerParameter, possibleOrders } = spec;
  if (!schema || headerParameter === 'present' || sample.length === 0) return undefined;
  if (!startsWithRecord(sample, schema, spec, format)) return undefined;

  // A row ends with its last filled cell, so only the widest shows how many columns there are.
  const width = Math.max(...sample.map(({ cells }) => cells.length));
  const exactOrders = possibleOrders.filter(({ length }) => length === width);
  const orders =
    exactOrders.length > 0 ? exactOrders : possibleOrders.filter((order) => mayFit(order, width));

  const [order] = orders;
  if (!order || orders.length > 1) return undefined;
  return { layout: new Layout(spec, format, order, undefined), firstRecordIndex: 0 };
}

/** Whether a table of another width can have this order, as when its last column is empty. */
function mayFit(order: ColumnOrder, width: number): boolean {
  const lacksRequiredColumn = order.slice(width).some((column) => column?.required);
  const hasUnknownColumns = width > order.length && !hasOnlyFixedPositions(order);
  return !lacksRequiredColumn && !hasUnknownColumns;
}

export function explainMissingTable(
  sample: readonly SheetRow[],
  spec: TableSpec,
  format: CellFormat,
): MissingTable {
  const { schema } = spec;
  if (!schema || sample.length === 0) return { error: emptyFileError(), closeness: -1 };

  const rows = groupHeaderRows(sample, schema).map((group) => joinHeaderRows(group, schema));
  const nameCounts = rows.map((row) => new Set(columnsNamedIn(row, schema, format)).size);
  return {
    error: findMissingString(sample) ?? missingColumnsError(rows, schema, spec, format),
    closeness: Math.max(...nameCounts),
  };
}
