import { bodyTypeOf, type BodyType } from '#core/public';
import { arrange, tableSchemaOf, type Column, type TableSchema } from './columns';
import type { TableReadingOptions } from './table-options';

/** The column at each position of a row. */
export type Order = readonly (Column | undefined)[];

/** What is known of a table before its first row. */
export interface Expectation {
  /** The type of one row. */
  readonly row: BodyType;
  /** Undefined for an `Object`. */
  readonly table: TableSchema | undefined;
  /** The orders in which the columns may stand when there is no header. */
  readonly orders: readonly Order[];
  /** RFC 4180's `header` parameter. */
  readonly labelled: 'present' | 'absent' | undefined;
  /** The converter itself writes no header. */
  readonly headerless: boolean;
  readonly nulls: ReadonlySet<string>;
  readonly totals: NonNullable<TableReadingOptions['totals']>;
}

export function expectationOf(
  row: BodyType,
  headerParameter: string | undefined,
  options: TableReadingOptions,
): Expectation {
  const label = headerParameter?.toLowerCase();
  return {
    row,
    table: row.kind === 'any' ? undefined : tableSchemaOf(row),
    orders: row.kind === 'any' ? [] : columnOrders(row),
    labelled: label === 'present' || label === 'absent' ? label : undefined,
    headerless: options.header === false && !row.values,
    nulls: new Set(options.nulls),
    // An `Object` declares no records, so every row is data to it unless totals are to be skipped.
    totals: row.kind === 'any' && options.totals !== 'skip' ? 'keep' : (options.totals ?? 'refuse'),
  };
}

/** A file that we wrote ourselves has the read-only columns too, and must read back. */
function columnOrders(row: BodyType): Order[] {
  const { columns } = tableSchemaOf(row);
  const own = arrange(columns);
  if (row.kind !== 'model' || row.jsonSchema) return [own];
  const written = arrange(tableSchemaOf(bodyTypeOf(row, 'response')).columns).map((each) =>
    columns.find(({ name }) => name === each?.name),
  );
  const complete = columns.every((column) => !column.required || written.includes(column));
  const same =
    written.length === own.length && written.every((column, index) => column === own[index]);
  return same || !(complete || written.length === own.length) ? [own] : [own, written];
}
