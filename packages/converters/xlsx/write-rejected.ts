// Writes an import's rejected rows as a sheet in which the faulty cells are marked.
import { clip } from '#internal';
import type { FileRow, RejectedFile } from '../imports/rejected-file';
import type { SourceCell } from '../imports/source';
import type { Grid } from '../table/grid';
import { ColumnCells, inputFormatOf, type Cell, type CellContext } from './column-cells';
import { MAX_TEXT_LENGTH, StyledCell } from './column-writer';
import { toSheetName } from './sheet-names';
import type { Table } from './sheet-writer';

const DEFAULT_SHEET_NAME = 'Rejected rows';
const MAX_PROBLEM_LENGTH = 4000;

/** Stands for text that no cell can hold. Unlike a part of the text, it can't pass for the value. */
const TOO_LONG: Cell = { kind: 'error', text: '#VALUE!' };

/** @param sheet The converter's option, by which the file will be read again. */
export function rejectedTableOf(
  file: RejectedFile,
  sheet: string | undefined,
  context: CellContext,
): Table {
  const cells = new RejectedCells(file, context);
  const rows = file.rows.map((row) => cells.of(row));

  const headings = [...file.headings, file.problemHeading];
  const width = rows.reduce((widest, { length }) => Math.max(widest, length), headings.length);
  const columns = Array.from({ length: width }, (_, position) => ({
    heading: clip(headings[position] ?? '', MAX_TEXT_LENGTH - 1),
    type: undefined,
  }));
  const grid: Grid = { columns, valuesOf: (row) => row as unknown[] };

  const name = file.table?.sheet ?? file.settings.sheet ?? sheet ?? DEFAULT_SHEET_NAME;
  return { name: toSheetName(name), grid, rows, headerLine: file.table?.firstLine };
}

class RejectedCells {
  private readonly untyped: ColumnCells;

  constructor(
    private readonly file: RejectedFile,
    private readonly context: CellContext,
  ) {
    this.untyped = new ColumnCells(undefined, undefined, context);
  }

  of(row: FileRow): unknown[] {
    const { cells, extraCells } = this.withoutSplitCells(row);
    const styled = cells.map((cell, position) => {
      const column = this.file.table?.columnOrder[position];
      return new StyledCell(this.cellOf(cell), {
        isMarked: row.faultyPositions.includes(position),
        format: column && inputFormatOf(column),
      });
    });

    const extra = extraCells.map((cell) => new StyledCell(this.cellOf(cell), { isMarked: true }));
    return [...styled, clip(row.problem, MAX_PROBLEM_LENGTH), ...extra];
  }

  /** Beside a sheet's table, a CSV row's extra cells would pass for remarks. They join the last. */
  private withoutSplitCells(row: FileRow): FileRow {
    const delimiter = this.file.table?.delimiter;
    const last = row.cells.at(-1);
    if (delimiter === undefined || !last || row.extraCells.length === 0) return row;

    const text = [last, ...row.extraCells].map((cell) => cell.text).join(delimiter);
    return { ...row, cells: row.cells.with(-1, { text }), extraCells: [] };
  }

  private cellOf({ text, isNull, typed, stored }: SourceCell): Cell {
    if (isNull) return { kind: 'text', text: '' };
    if (stored) return stored.kind === 'date' ? this.untyped.clockCellOf(stored.value) : stored;

    const cell: Cell = typed
      ? new ColumnCells(typed.type, undefined, this.context).cellOf(
          typed.type.toPlain(typed.value, this.context.plainOptions) ?? '',
        )
      : { kind: 'text', text };
    return 'text' in cell && cell.text.length > MAX_TEXT_LENGTH ? TOO_LONG : cell;
  }
}
