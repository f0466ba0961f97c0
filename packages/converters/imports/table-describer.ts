import { ReadError, type BodyType, type Limits, type TextDialect } from '#core';
import { PartErrors } from '../shared/part-errors';
import { findJsonText } from '../table/json-cell';
import type { Layout, Path } from '../table/layout';
import type { Row } from '../table/row';
import { expectedCellCount } from '../table/row-width';
import { EMPTY_CELL, type SourceCell, type SourceRow, type SourceTable } from './source';
import { isPlainText, typedValueOf } from './typed-value';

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

  describe(row: Row): SourceRow {
    const { width, problemPosition } = this.layout;
    const cells = Array.from({ length: width }, (_, position) => this.cellOf(row, position));
    return { table: this.table, cells: without(cells, problemPosition) };
  }

  /** For a row that is wrong as a whole, whose cells may not be those of their columns. */
  describeMalformed(row: Row, isUnderOtherHeader: boolean): SourceRow {
    const cells = row.cells.map((_, position) => this.untypedCellOf(row, position, undefined));
    const maxSlip = isUnderOtherHeader ? Infinity : this.countMissingCells(row);
    return { table: this.table, cells: without(cells, this.findProblemIn(row)), maxSlip };
  }

  /** The row with two cells swapped, which are given by their positions in `table`. */
  swap(row: Row, first: number, second: number): Row {
    const { problemPosition = Infinity } = this.layout;
    const [a, b] = [first, second].map((at) => (at < problemPosition ? at : at + 1)) as [
      number,
      number,
    ];

    const cells = Array.from({ length: this.layout.width }, (_, at) => row.cells[at] ?? '');
    [cells[a], cells[b]] = [cells[b] as string, cells[a] as string];
    return { ...row, cells: [...cells, ...row.cells.slice(cells.length)] };
  }

  private cellOf(row: Row, position: number): SourceCell {
    const { layout, limits, dialect } = this;
    const type = layout.cellTypeAt(position);
    const cell = this.untypedCellOf(row, position, type);
    if (!type || cell.text === '' || cell.isNull) return cell;

    const data = layout.format.readCell(row, position, type, new PartErrors());
    if (data instanceof ReadError) return cell;
    // A workbook's number is read as it is shown, such as `007`.
    if (isPlainText(type) && typeof data === 'string') return { ...cell, text: data };

    const jsonText = (path: Path): string | undefined => findJsonText(data, path);
    return { ...cell, typed: typedValueOf(data, type, { limits, jsonText }, dialect) };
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
