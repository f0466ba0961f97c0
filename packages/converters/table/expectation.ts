import { bodyTypeOf, type BodyType } from '#core/public';
import { tableOf, type Column, type Table } from './columns';

/** The column at each position of a row. */
export type Order = readonly (Column | undefined)[];

/** What is known of a table before its first row. */
export interface Expectation {
  /** The type of one row. */
  readonly row: BodyType;
  /** Undefined for an `Object`. */
  readonly table: Table | undefined;
  /** The orders in which the columns may stand when there is no header. */
  readonly orders: readonly Order[];
  /** RFC 4180's `header` parameter. */
  readonly labelled: 'present' | 'absent' | undefined;
  /** The converter itself writes no header. */
  readonly headerless: boolean;
}

export function expectationOf(
  row: BodyType,
  headerParameter: string | undefined,
  options: { readonly header?: boolean },
): Expectation {
  const label = headerParameter?.toLowerCase();
  return {
    row,
    table: row.kind === 'any' ? undefined : tableOf(row),
    orders: row.kind === 'any' ? [] : columnOrders(row),
    labelled: label === 'present' || label === 'absent' ? label : undefined,
    headerless: options.header === false && !row.values,
  };
}

/** A file that we wrote ourselves has the read-only columns too, and must read back. */
function columnOrders(row: BodyType): Order[] {
  const { columns } = tableOf(row);
  if (row.kind !== 'model' || row.jsonSchema) return [columns];
  const written = tableOf(bodyTypeOf(row, 'response')).columns.map(({ name }) =>
    columns.find((column) => column.name === name),
  );
  const complete = columns.every((column) => !column.required || written.includes(column));
  const same = written.length === columns.length && written.every((column, index) => column === columns[index]);
  return same || !(complete || written.length === columns.length) ? [columns] : [columns, written];
}
