// Checks that a record has a cell for each column, and no value outside the columns.
import { quote } from '#internal';
import type { PartFault } from '../shared/part-errors';
import { lettersOf } from './column-letters';
import { allowsTrailingEmptyCells, hasOnlyFixedPositions, type ColumnOrder } from './column-order';
import type { TableSchema } from './columns';
import type { CellFormat, Row } from './row';

const SKIP_ROW_HINT =
  "The converter's option skipRow leaves out a row that is no record, such as a footer.";

/** The members of `Layout` that the check needs. They are explained there. */
interface LayoutWidths {
  readonly schema: TableSchema | undefined;
  readonly format: CellFormat;
  readonly columnOrder: ColumnOrder;
  readonly header: Row | undefined;
  readonly headings: readonly string[];
  readonly width: number;
  readonly hasTrailingSeparator: boolean;
}

/** The fault of a row whose cells don't line up with the table's columns. */
export function findWidthFault(
  cells: readonly string[],
  table: LayoutWidths,
): PartFault | undefined {
  const fault = findMisalignment(cells, table);
  return fault && { ...fault, reason: 'cell-count' };
}

function findMisalignment(cells: readonly string[], table: LayoutWidths): PartFault | undefined {
  // An `Object` takes its keys from the header, so it would lose a value under an empty heading.
  if (table.header && !table.schema) {
    const position = findValueWithoutHeading(cells, table);
    if (position >= 0) return unnamedColumnFault(cells, position, table);
  }

  if (table.hasTrailingSeparator) return findTrailingSeparatorFault(cells, table);
  if (cells.length > table.width) return findExtraCellsFault(cells, table);

  // A workbook doesn't store the empty cells at a row's end, so its rows can't be too short.
  const isTooShort = cells.length < table.width && !table.format.isSparse;
  return isTooShort ? missingCellsFault(cells, table) : undefined;
}

function findValueWithoutHeading(cells: readonly string[], table: LayoutWidths): number {
  const { width, headings } = table;
  return cells.findIndex(
    (cell, position) => cell !== '' && position < width && !headings[position],
  );
}

function findTrailingSeparatorFault(
  cells: readonly string[],
  table: LayoutWidths,
): PartFault | undefined {
  const count = expectedCellCount(table);
  if (cells.length < table.width) return missingCellsFault(cells, table);
  if (cells.length <= count) {
    const message =
      'The rows above end in one more separator than this one, so cells may have slipped. ' +
      'End all rows alike, and put quotes around a cell that contains the separator.';
    return { message, hint: SKIP_ROW_HINT };
  }

  const fits = cells.length === count + 1 && cells.slice(table.width).every((cell) => cell === '');
  return fits ? undefined : findExtraCellsFault(cells, table);
}

function findExtraCellsFault(cells: readonly string[], table: LayoutWidths): PartFault | undefined {
  const { width, format, columnOrder } = table;
  const extraPosition = cells.findIndex((cell, position) => position >= width && cell !== '');
  const hasExtraValue = extraPosition >= 0;

  if (format.isSparse) {
    const isFault = hasExtraValue && !ignoresCellsBesideTable(table);
    return isFault ? unnamedColumnFault(cells, extraPosition, table) : undefined;
  }

  // The header may end in empty cells, as `isbn,title,,` does. A record may then do so too.
  if (cells.length <= expectedCellCount(table)) {
    return hasExtraValue ? unnamedColumnFault(cells, extraPosition, table) : undefined;
  }

  if (!hasExtraValue && allowsTrailingEmptyCells(columnOrder, width)) return undefined;
  const remedy = 'Put quotes around a cell that contains the separator.';
  return { message: `${cellCountMessage(cells, table)} ${remedy}` };
}

/** Whether a workbook's row may have values to the right of the table, such as remarks. */
function ignoresCellsBesideTable({ schema, header, columnOrder }: LayoutWidths): boolean {
  // With no header, an `Object`'s row is a list of any length. With one, the value would be lost.
  if (!schema) return header === undefined;
  // A header, or each field's `table.column`, says which columns belong to the table.
  return header !== undefined || hasOnlyFixedPositions(columnOrder);
}

export function expectedCellCount({ header, width }: LayoutWidths): number {
  return header?.cells.length ?? width;
}

function cellCountMessage(cells: readonly string[], table: LayoutWidths): string {
  const noun = cells.length === 1 ? 'cell' : 'cells';
  const reference = table.header ? 'the header' : 'a record';
  return `The row has ${cells.length} ${noun}, but ${reference} has ${expectedCellCount(table)}.`;
}

function missingCellsFault(cells: readonly string[], table: LayoutWidths): PartFault {
  const heading = table.header?.cells[cells.length] ?? table.columnOrder[cells.length]?.heading;
  const missing = heading ? quote(heading) : 'the last';
  return { message: `${cellCountMessage(cells, table)} It lacks ${missing}.`, hint: SKIP_ROW_HINT };
}

function unnamedColumnFault(
  cells: readonly string[],
  position: number,
  { format }: LayoutWidths,
): PartFault {
  const value = quote(cells[position] as string);
  const remedy = format.isSparse
    ? 'Name the column.'
    : 'Name the column, or put quotes around a cell that contains the separator.';
  return {
    message: `Column ${position + 1} has no name in the header, but holds ${value}. ${remedy}`,
    hint: `A field's option table.column reads it as column ${lettersOf(position)}.`,
  };
}
