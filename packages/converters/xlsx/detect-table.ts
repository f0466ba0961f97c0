// Finds the table in one sheet, from a sample of its first rows.
import type { ReadError, TextDialect } from '#core/public';
import { hasOnlyFixedPositions, type ColumnOrder } from '../table/column-order';
import {
  detectUntypedTable,
  refuseRecordsAboveHeader,
  type DetectedTable,
} from '../table/detected-table';
import {
  emptyFileError,
  headerSearchDepth,
  matchHeader,
  missingColumnsError,
  startsWithRecord,
} from '../table/header';
import { Layout } from '../table/layout';
import type { CellFormat, Row } from '../table/row';
import type { TableSpec } from '../table/table-spec';

/** The table under a header. For an `Object`, any sheet with a row has one. */
export function detectTableWithHeader(
  sample: readonly Row[],
  spec: TableSpec,
  format: CellFormat,
  dialect: TextDialect,
): DetectedTable | undefined {
  const [firstRow] = sample;
  if (!firstRow) return undefined;
  if (!spec.schema) return detectUntypedTable(firstRow, spec, format);

  const searchedRows = sample.slice(0, headerSearchDepth(spec));
  for (const [index, row] of searchedRows.entries()) {
    const match = matchHeader(row, spec.schema, format);
    if (!match) continue;

    const layout = new Layout(spec, format, match.columnOrder, row);
    refuseRecordsAboveHeader(sample.slice(0, index), row, layout, dialect);
    return { layout, firstRecordIndex: index + 1 };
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

/** Explains why a sheet has no table. */
export function noTableError(
  sample: readonly Row[],
  spec: TableSpec,
  format: CellFormat,
): ReadError {
  return spec.schema ? missingColumnsError(sample, spec.schema, spec, format) : emptyFileError();
}
