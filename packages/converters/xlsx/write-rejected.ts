// Writes an import's rejected rows as a sheet in which the faulty cells are marked.
import { types } from 'node:util';
import { clip } from '#internal';
import {
  problemOf,
  UNWRITABLE_TEXT,
  type FileRow,
  type RejectedFile,
} from '../imports/rejected-file';
import type { SourceCell, TypedValue } from '../imports/source';
import { asStoredText } from '../table/problem-column';
import { ColumnCells, inputFormatOf, type Cell, type CellContext } from './column-cells';
import { MAX_TEXT_LENGTH, StyledCell } from './column-writer';
import { formatGeneral, MAX_FORMAT_CODE_LENGTH } from './number-format';
import { formatIsoDate, fromSerial } from './serial-dates';
import { toSheetName } from './sheet-names';
import type { Table } from './sheet-writer';
import type { XlsxOptions } from './xlsx-options';

const DEFAULT_SHEET_NAME = 'Rejected rows';
const MAX_PROBLEM_LENGTH = 4000;
/** Excel allows from 200 to 250 number formats, by its language. */
const MAX_SENDER_FORMATS = 150;

const NO_CELL: Cell = { kind: 'text', text: '' };

/** Stands for text that no cell can hold. Unlike a part of the text, it can't pass for the value. */
const TOO_LONG: Cell = { kind: 'error', text: UNWRITABLE_TEXT };

export function rejectedTableOf(
  file: RejectedFile,
  options: XlsxOptions,
  context: CellContext,
): Table {
  const { table, rows } = file;
  const cells = new RejectedCells(file, context, options.locale);

  // A CSV row's extra cells join its last one, and any others stand after the problem.
  const headings = [...file.headings, file.problemHeading];
  const extraWidth = cells.joinsExtraCells
    ? 0
    : rows.reduce((most, row) => Math.max(most, row.extraCells.length), 0);
  const columns = Array.from({ length: headings.length + extraWidth }, (_, position) => ({
    heading: clip(headings[position] ?? '', MAX_TEXT_LENGTH - 1),
    type: undefined,
  }));

  return {
    name: toSheetName(table?.sheet ?? file.settings.sheet ?? options.sheet ?? DEFAULT_SHEET_NAME),
    grid: { columns, valuesOf: (row) => cells.of(row as FileRow) },
    rows,
    headerLine: table?.firstLine,
    columnFormats: cells.columnFormats,
  };
}

class RejectedCells {
  readonly columnFormats: readonly (string | undefined)[];
  private readonly untyped: ColumnCells;
  private readonly senderFormats = new Set<string>();

  constructor(
    private readonly file: RejectedFile,
    private readonly context: CellContext,
    private readonly locale: string | undefined,
  ) {
    this.columnFormats =
      file.table?.columnOrder.map((column) => column && inputFormatOf(column)) ?? [];
    this.untyped = new ColumnCells(undefined, undefined, context);
  }

  /** Beside a sheet's table, a CSV row's extra cells would pass for remarks. */
  get joinsExtraCells(): boolean {
    return this.file.table?.delimiter !== undefined;
  }

  of(row: FileRow): unknown[] {
    const { cells: sourceCells, extraCells } = this.joinsExtraCells
      ? this.joinExtraCells(row)
      : row;
    const cells = sourceCells.map((cell) => this.cellOf(cell));
    const marked = new Set(row.faultyPositions);

    const styled = cells.map((cell, position) => {
      const style = { isMarked: marked.has(position), format: this.columnFormats[position] };
      return cell === NO_CELL && !style.isMarked ? '' : new StyledCell(cell, style);
    });
    const extra = extraCells.map((cell) => new StyledCell(this.cellOf(cell), { isMarked: true }));

    const text = clip(row.problem, MAX_PROBLEM_LENGTH);
    const problem = problemOf(row, text, () => cells.map(textAsRead), this.locale);
    return [...styled, problem, ...extra];
  }

  private joinExtraCells(row: FileRow): FileRow {
    const last = row.cells.at(-1);
    if (!last || row.extraCells.length === 0) return row;

    const text = [last, ...row.extraCells]
      .map((cell) => cell.text)
      .join(this.file.table?.delimiter);
    return { ...row, cells: row.cells.with(-1, { text }), extraCells: [] };
  }

  private cellOf({ text, isNull, typed, stored }: SourceCell): Cell {
    if (isNull || text === '') return NO_CELL;
    if (stored?.kind === 'date') return this.untyped.clockCellOf(stored.value);
    if (stored && (stored.kind !== 'number' || this.takesFormat(stored.format))) return stored;

    const cell: Cell = typed ? this.typedCellOf(typed) : { kind: 'text', text };
    return 'text' in cell && cell.text.length > MAX_TEXT_LENGTH ? TOO_LONG : cell;
  }

  private takesFormat(code: string): boolean {
    const { senderFormats } = this;
    const hasRoom =
      senderFormats.size < MAX_SENDER_FORMATS && code.length <= MAX_FORMAT_CODE_LENGTH;
    if (hasRoom) senderFormats.add(code);
    return senderFormats.has(code);
  }

  private typedCellOf({ type, value }: TypedValue): Cell {
    const { dialect, plainOptions } = this.context;
    const plain = type.toPlain(value, plainOptions) ?? '';

    // When clocks go back, a date cell can't say which of the two hours it means.
    if (types.isDate(plain) && type.constraints.format !== 'date') {
      const readBack = dialect.parseDate(formatIsoDate(dialect.clockAt(plain)), false);
      const isSame = types.isDate(readBack) && readBack.getTime() === plain.getTime();
      if (!isSame) return { kind: 'text', text: plain.toISOString() };
    }
    return new ColumnCells(type, undefined, this.context).cellOf(plain);
  }
}

/** The text that reading gives for a cell, as far as a checksum counts it. */
function textAsRead(cell: Cell): string {
  switch (cell.kind) {
    case 'date':
      return asStoredText(formatIsoDate(fromSerial(Number(cell.value), false) as Date));
    case 'number':
      return asStoredText(formatGeneral(Number(cell.value)));
    case 'boolean':
      return asStoredText(cell.value ? 'TRUE' : 'FALSE');
    case 'error':
      return asStoredText(cell.text);
    default:
      return cell.text;
  }
}
