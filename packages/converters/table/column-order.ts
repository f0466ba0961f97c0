import { bodyTypeOf, type BodyType } from '#core/public';
import { tableSchemaOf, type Column } from './columns';
import { countFilled, type Row } from './row';

/** The column at each position of a row. It is `undefined` where the type has none for a cell. */
export type ColumnOrder = readonly (Column | undefined)[];

/**
 * The order in which columns are written. One with a `table.column` stands at that letter, and the
 * others fill the remaining positions as they are declared.
 */
export function arrangeColumns(columns: readonly Column[]): ColumnOrder {
  const fixed = new Map<number, Column>();
  for (const column of columns) {
    if (column.position !== undefined) fixed.set(column.position, column);
  }

  const fixedColumns = new Set(fixed.values());
  const remaining = columns.filter((column) => !fixedColumns.has(column));
  const lastPosition = Math.max(columns.length - 1, ...fixed.keys());
  return Array.from(
    { length: lastPosition + 1 },
    (_, position) => fixed.get(position) ?? remaining.shift(),
  );
}

/**
 * The orders that the columns may have in a file with no header. Beside the request type's order
 * there may be the response type's: a file that we wrote has the read-only columns too, and must
 * read back.
 */
export function possibleOrdersOf(rowType: BodyType): ColumnOrder[] {
  const { columns } = tableSchemaOf(rowType);
  const requestOrder = arrangeColumns(columns);
  if (rowType.kind !== 'model' || rowType.jsonSchema) return [requestOrder];

  const responseColumns = tableSchemaOf(bodyTypeOf(rowType, 'response')).columns;
  const responseOrder = arrangeColumns(responseColumns).map((responseColumn) =>
    columns.find(({ name }) => name === responseColumn?.name),
  );

  // Two orders of one length are both listed even if one lacks a required column: a row fits
  // either, so it must be refused rather than guessed at.
  const hasSameLength = responseOrder.length === requestOrder.length;
  const isAlternative = hasSameLength
    ? responseOrder.some((column, position) => column !== requestOrder[position])
    : hasRequiredColumns(responseOrder, columns);
  return isAlternative ? [requestOrder, responseOrder] : [requestOrder];
}

export function hasRequiredColumns(order: ColumnOrder, columns: readonly Column[]): boolean {
  return columns.every((column) => !mustBeInFile(column) || order.includes(column));
}

export function mustBeInFile({ required, isMapped = false }: Column): boolean {
  return required || isMapped;
}

/** Whether a row has the right number of cells to be read in this order. */
export function fitsOrder({ cells }: Row, order: ColumnOrder): boolean {
  if (cells.length <= order.length) return cells.length === order.length;
  if (hasOnlyFixedPositions(order)) return true;

  const extraCells = cells.slice(order.length);
  return allowsTrailingEmptyCells(order, order.length) && countFilled(extraCells) === 0;
}

/** Whether every column has a `table.column`. A row may then have any other cells beside them. */
export function hasOnlyFixedPositions(order: ColumnOrder): boolean {
  const columns = order.filter((column) => column !== undefined);
  return columns.length > 0 && columns.every(({ position }) => position !== undefined);
}

/**
 * Whether empty cells after the last column are harmless. They are not if that column may be empty.
 * Under the header `title,note`, the row `Hello, world,` may be a title with an unquoted comma,
 * which has pushed the empty note out.
 */
export function allowsTrailingEmptyCells(order: ColumnOrder, width: number): boolean {
  return order[width - 1]?.alwaysFilled ?? false;
}
