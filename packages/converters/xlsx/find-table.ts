import type { ReadError, TextDialect } from '#core/public';
import type { Expectation, Order } from '../table/expectation';
import {
  asHeader,
  emptyFile,
  isByLetters,
  missingColumns,
  searchableRows,
  startsWithRecord,
  untypedHeader,
} from '../table/header';
import { Layout } from '../table/layout';
import type { CellFormat, Row } from '../table/row';
import { refuseRecordsAbove } from '../table/stray-rows';

export interface FoundTable {
  readonly layout: Layout;
  /** The index of the first record among the sheet's rows. */
  readonly firstRecord: number;
}

/** The table under a header among a sheet's first rows. */
export function findByHeader(
  sample: readonly Row[],
  expected: Expectation,
  format: CellFormat,
  dialect: TextDialect,
): FoundTable | undefined {
  const { table } = expected;
  const [first] = sample;
  if (!first) return undefined;
  if (!table) {
    const header = untypedHeader(first, expected);
    return {
      layout: new Layout(
        expected,
        format,
        first.cells.map(() => undefined),
        header,
      ),
      firstRecord: header ? 1 : 0,
    };
  }
  for (const [index, row] of sample.slice(0, searchableRows(expected)).entries()) {
    const header = asHeader(row, table, format);
    if (!header) continue;
    const layout = new Layout(expected, format, header.placed, row);
    refuseRecordsAbove(sample.slice(0, index), row, layout, expected.row, dialect);
    return { layout, firstRecord: index + 1 };
  }
  return undefined;
}

/** The table of a sheet that starts with a record. */
export function findByPosition(
  sample: readonly Row[],
  expected: Expectation,
  format: CellFormat,
): FoundTable | undefined {
  const { table, labelled, orders } = expected;
  if (
    !table ||
    labelled === 'present' ||
    sample.length === 0 ||
    !startsWithRecord(sample, table, expected, format)
  )
    return undefined;
  // A row ends with its last filled cell, so the widest shows how many columns there are.
  const widest = Math.max(...sample.map(({ cells }) => cells.length));
  const holds = (order: Order): boolean =>
    order.every((column, index) => !column?.required || index < widest) &&
    (widest <= order.length || isByLetters(order));
  const exact = orders.filter(({ length }) => length === widest);
  const [order, another] = exact.length > 0 ? exact : orders.filter(holds);
  return order && !another
    ? { layout: new Layout(expected, format, order), firstRecord: 0 }
    : undefined;
}

export function whyNoTable(
  sample: readonly Row[],
  expected: Expectation,
  format: CellFormat,
): ReadError {
  return expected.table ? missingColumns(sample, expected.table, expected, format) : emptyFile();
}
