import { ReadError, type Limits, type TextDialect } from '#core';
import { PartErrors } from '../shared/part-errors';
import { findJsonText } from '../table/json-cell';
import type { Layout } from '../table/layout';
import type { Row } from '../table/row';
import { expectedCellCount } from '../table/row-width';
import type { SourceCell, SourceRow, SourceTable } from './source';
import { isPlainText, typedValueOf } from './typed-value';

interface RowState {
  /** It is wrong as a whole, such as by the number of its cells. */
  readonly isMalformed: boolean;
  readonly isUnderOtherHeader: boolean;
}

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
      headings: without(headings, layout.ignoredPosition),
      columnOrder: without(columns, layout.ignoredPosition),
      delimiter: format.delimiter,
      sheet: format.sheetName,
      firstLine,
    };
  }

  describe(row: Row, { isMalformed, isUnderOtherHeader }: RowState): SourceRow {
    const { table, layout } = this;
    if (!isMalformed) {
      const cells = Array.from({ length: layout.width }, (_, at) => this.cellOf(row, at));
      return { table, cells: without(cells, layout.ignoredPosition) };
    }

    const cells = row.cells.map((_, position) => this.unreadCellOf(row, position));
    const maxSlip = isUnderOtherHeader ? Infinity : this.countMissingCells(row);
    return { table, cells: without(cells, this.findProblemIn(row)), maxSlip };
  }

  private cellOf(row: Row, position: number): SourceCell {
    const { layout, limits, dialect } = this;
    const cell = this.unreadCellOf(row, position);
    const type = layout.cellTypeAt(position);
    if (cell.text === '') return cell;
    if (!layout.isFilled(row, position, type)) return { ...cell, isNull: true };
    if (!type) return cell;

    const data = layout.format.readCell(row, position, type, new PartErrors());
    if (data instanceof ReadError) return cell;
    // A workbook's number is read as it is shown, such as `007`.
    if (isPlainText(type) && typeof data === 'string') return { ...cell, text: data };

    const jsonText = (path: readonly (string | number)[]): string | undefined =>
      findJsonText(data, path);
    return { ...cell, typed: typedValueOf(data, type, { limits, jsonText }, dialect) };
  }

  private unreadCellOf(row: Row, position: number): SourceCell {
    const { format } = this.layout;
    return {
      text: format.textOf(row.cells[position] ?? ''),
      stored: format.storedCellOf?.(row, position),
    };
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
    const { ignoredPosition, width, format } = this.layout;
    if (ignoredPosition !== width - 1 || format.isSparse) return ignoredPosition;
    return Math.max(cells.findLastIndex(Boolean), ignoredPosition);
  }
}

function without<T>(list: readonly T[], position: number | undefined): T[] {
  return list.filter((_, index) => index !== position);
}
