import { ReadError, type BodyType, type Limits, TextDialect } from '#core';
import { isCompound } from '../shared/is-compound';
import { PartErrors } from '../shared/part-errors';
import { typeAt } from '../table/grid';
import { findJsonText } from '../table/json-cell';
import type { Layout, Path } from '../table/layout';
import type { Row } from '../table/row';
import { expectedCellCount } from '../table/row-width';
import { EMPTY_CELL, type SourceCell, type SourceRow, type SourceTable } from './source';
import { anyNumberWith, isPlainText, typedValueOf } from './typed-value';

const MAY_BE_GROUPED = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;

/** Shows a table's rejected rows as the sender wrote them, without any column of problems. */
export class TableDescriber {
  readonly table: SourceTable;

  constructor(
    private readonly layout: Layout,
    private readonly dialect: TextDialect,
    private readonly limits: Limits,
    firstLine: number | undefined,
  ) {
    const { width, header, columnOrder, format } = layout;
    const columns = Array.from({ length: width }, (_, position) => columnOrder[position]);
    const headings = columns.map((column, position) =>
      header ? (layout.headings[position] ?? '') : (column?.heading ?? ''),
    );

    this.table = {
      headings: without(headings, layout.problemPosition),
      columnOrder: without(columns, layout.problemPosition),
      delimiter: format.delimiter,
      sheet: format.sheetName,
      firstLine,
    };
  }

  /** @param data What the row was read as, which says to which member of a `oneOf` it belongs. */
  describe(row: Row, data: unknown): SourceRow {
    const { width, problemPosition } = this.layout;
    const cells = Array.from({ length: width }, (_, position) =>
      this.cellOf(row, position, this.typeOfCell(position, data)),
    );
    return { table: this.table, cells: without(cells, problemPosition) };
  }

  /** For a row that is wrong as a whole, whose cells may not be those of their columns. */
  describeMalformed(row: Row, isUnderOtherHeader: boolean): SourceRow {
    const cells = row.cells.map((_, position) => this.unplacedCellOf(row, position));
    const maxSlip = isUnderOtherHeader ? Infinity : this.countMissingCells(row);
    return { table: this.table, cells: without(cells, this.findProblemIn(row)), maxSlip };
  }

  /** Undefined for a cell that isn't read, or whose type its heading alone doesn't tell. */
  private typeOfCell(position: number, data: unknown): BodyType | undefined {
    const { layout } = this;
    const { rowType } = layout.spec;
    const column = layout.columnOrder[position];

    if (column?.memberTypes) return typeAt(column.path, rowType, data);
    if (rowType.values && !isCompound(rowType.values)) return rowType.values;
    return layout.cellTypeAt(position);
  }

  private cellOf(row: Row, position: number, type: BodyType | undefined): SourceCell {
    if (!type) return this.unplacedCellOf(row, position);

    const { layout, limits, dialect } = this;
    const cell = this.untypedCellOf(row, position, type);
    if (cell.text === '' || cell.isNull) return cell;

    const data = layout.format.readCell(row, position, type, new PartErrors());
    if (data instanceof ReadError) return this.unplacedCellOf(row, position);
    // A workbook's number is read as it is shown, such as `007`.
    if (isPlainText(type) && typeof data === 'string') return { ...cell, text: data };

    const jsonText = (path: Path): string | undefined => findJsonText(data, path);
    return { ...cell, typed: typedValueOf(data, type, { limits, jsonText }, dialect) };
  }

  /** A cell of no known type. A number in it is respelled only where another locale would misread it. */
  private unplacedCellOf(row: Row, position: number): SourceCell {
    const { spec, format } = this.layout;
    const cell = this.untypedCellOf(row, position, undefined);
    const isText = spec.rowType.is(Object) && !cell.stored;
    if (isText || !MAY_BE_GROUPED.test(cell.text)) return cell;

    // The file's own dialect would take this cell's mark for that of all the numbers to come.
    const dialect = new TextDialect({ locale: spec.locale, separator: format.delimiter });
    return { ...cell, typed: typedValueOf(cell.text, anyNumberWith(), {}, dialect) };
  }

  private untypedCellOf(row: Row, position: number, type: BodyType | undefined): SourceCell {
    const { layout, dialect } = this;
    const text = layout.format.textOf(row.cells[position] ?? '');
    if (text === '') return EMPTY_CELL;
    if (!layout.isFilled(row, position, type)) return { text, isNull: true };

    const stored = layout.format.storedCellOf?.(row, position);
    return { text: stored?.kind === 'number' ? dialect.formatNumeral(text) : text, stored };
  }

  private countMissingCells({ cells }: Row): number {
    const { layout } = this;
    if (layout.format.isSparse) return 0;
    return Math.max(
      expectedCellCount(layout) + Number(layout.hasTrailingSeparator) - cells.length,
      0,
    );
  }

  /** In CSV, the problem of a row that has too many cells is written after them all. */
  private findProblemIn({ cells }: Row): number | undefined {
    const { problemPosition, width, format } = this.layout;
    if (problemPosition !== width - 1 || format.isSparse) return problemPosition;
    return Math.max(cells.findLastIndex(Boolean), problemPosition);
  }
}

function without<T>(list: readonly T[], position: number | undefined): T[] {
  return list.filter((_, index) => index !== position);
}
