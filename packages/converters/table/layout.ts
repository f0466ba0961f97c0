import { ReadError, type BodyType } from '#core/public';
import { BYTES_PER_ITEM, quote } from '#internal';
import type { PartErrors } from '../shared/part-errors';
import { isCompound } from '../shared/is-compound';
import { jsonSourceFinder } from '../shared/json-source';
import { columnNamed } from './column-names';
import type { Column, TableSchema } from './columns';
import type { Expectation, Order } from './expectation';
import { freeRowReader, type RowReader } from './free-rows';
import { endsFilled, isByLetters } from './header';
import { lettersOf } from './letters';
import { countFilled, type CellFormat, type Row } from './row';
import { laterHeaderCheck } from './stray-rows';
import { findRefusedName } from './unknown-names';

type Path = readonly (string | number)[];

/** Where a column's cells stand in the file. A list may be given by several. */
interface Source {
  readonly column: Column;
  readonly positions: readonly number[];
}

const SKIP_HINT =
  "The converter's option skipRow leaves out a row that is no record, such as a footer.";

/** What each cell of a table's rows stands for. */
export class Layout {
  /** Undefined for an `Object`, whose rows are keyed by the header, or are lists where there is none. */
  readonly table: TableSchema | undefined;
  /** The cells up to the last that is named or read. Any after it must be empty. */
  readonly width: number;
  private readonly names: readonly string[];
  private readonly sources: readonly Source[];
  /** In a workbook, the first column after the table that has no heading. What stands beyond it is a note. */
  private readonly gap: number;
  private readonly blankIsRecord: boolean;
  private readonly readFree: RowReader;
  private readonly checkHeader: (cells: readonly string[]) => string | undefined;
  /** The JSON of the cell that was last asked about. */
  private json: { text: string; textAt: (path: Path) => string | undefined } | undefined;

  constructor(
    readonly expected: Expectation,
    readonly format: CellFormat,
    private readonly placed: Order,
    private readonly header?: Row,
  ) {
    const { table } = expected;
    const cells = header?.cells ?? [];
    this.table = table;
    this.width = header
      ? Math.max(cells.findLastIndex(Boolean), placed.findLastIndex(Boolean)) + 1
      : placed.length;
    this.names = cells.slice(0, this.width).map((cell) => format.textOf(cell));
    this.sources = (table?.columns ?? []).map((column) => ({
      column,
      positions: placed.flatMap((each, at) => (each === column ? [at] : [])),
    }));
    this.gap =
      format.sparse && header && table
        ? [...cells, ''].indexOf('', placed.findLastIndex(Boolean) + 1)
        : -1;
    this.blankIsRecord = !table?.columns.some((column) => column.alwaysFilled);
    this.readFree = freeRowReader(expected.row, header && this.names);
    this.checkHeader = laterHeaderCheck(expected, format, header, this.width);
    if (header) this.refuseRepeatedNames(header);
    if (header && table) this.refuseUnknownNames(header, table);
  }

  /** A row of quoted empty cells is a record, unless no record could look like that. */
  isBlank({ cells }: Row): boolean {
    if (
      this.gap >= 0 &&
      cells.length > this.gap &&
      cells.slice(0, this.gap).every((cell) => cell === '')
    )
      return true;
    return !this.blankIsRecord && cells[0] === '' && cells.every((cell) => cell === '');
  }

  /** A row as data for `fromText`, or the error that stands for it. */
  toData(row: Row, broken: PartErrors): unknown {
    const { format, table } = this;
    const fault =
      this.checkHeader(row.cells) ?? format.faultOf?.(row) ?? this.checkWidth(row.cells);
    if (fault !== undefined) return broken.add(fault, row.line);
    if (!table) {
      const length = format.sparse && !this.header ? row.cells.length : this.width;
      // A workbook stores no empty cells, but an `Object` has a key for each. Each counts as its byte in CSV would.
      if (format.sparse)
        broken.items.add((length - countFilled(row.cells)) / BYTES_PER_ITEM, row.line);
      const cellAt = (index: number, type?: BodyType): unknown =>
        this.isFilled(row, index) ? format.dataOf(row, index, type, broken) : '';
      return this.readFree(length, cellAt, broken);
    }
    // Repeated columns that are all empty are an empty list, where one is required.
    const cells = this.sources.map(({ positions, column }) => {
      if (positions.length === 0) return undefined;
      return (positions.length > 1 && column.required) || this.isAnyFilled(row, positions)
        ? positions
        : '';
    });
    return table.nest(cells, (cell, { type }) =>
      typeof cell === 'object' ? this.dataOf(row, cell, type, broken) : cell,
    );
  }

  /** The place of the value at a path within a row: its heading as the file has it, and its position. */
  locate(path: Path): { column: string | undefined; index: number | undefined } {
    const [key] = path;
    if (!this.table)
      return { column: undefined, index: typeof key === 'number' ? key : indexIn(this.names, key) };
    const source = this.sourceOf(path);
    const index = source?.positions[0];
    return {
      column: source && (this.header?.cells[index ?? -1] || source.column.heading).slice(0, 100),
      index,
    };
  }

  /** For `BindOptions.jsonText`, where the path leads into a cell of JSON. */
  jsonText({ cells }: Row, path: Path): string | undefined {
    const source = this.sourceOf(path);
    if (
      source?.positions.length !== 1 ||
      path.length === source.column.path.length ||
      !isCompound(source.column.type)
    )
      return undefined;
    const text = this.format.textOf(cells[source.positions[0] as number] ?? '');
    if (this.json?.text !== text) this.json = { text, textAt: jsonSourceFinder(text) };
    return this.json.textAt(path.slice(source.column.path.length));
  }

  private sourceOf(path: Path): Source | undefined {
    return this.sources.find(({ column }) =>
      column.path.every((key, index) => key === path[index]),
    );
  }

  private isAnyFilled(row: Row, positions: readonly number[]): boolean {
    for (const index of positions) if (this.isFilled(row, index)) return true;
    return false;
  }

  private isFilled(row: Row, index: number): boolean {
    const { nulls } = this.expected;
    const cell = row.cells[index] ?? '';
    // No longer cell stands for empty text than `=""`.
    if (cell.length <= 3 && this.format.textOf(cell) === '') return false;
    return nulls.size === 0 || !nulls.has(cell.trim()) || this.format.isQuoted(row, index);
  }

  private dataOf(
    row: Row,
    positions: readonly number[],
    type: BodyType,
    broken: PartErrors,
  ): unknown {
    if (positions.length === 1)
      return this.format.dataOf(row, positions[0] as number, type, broken);
    const filled = positions.filter((index) => this.isFilled(row, index));
    const separator = type.text?.separator;
    if (separator === undefined)
      return filled.map((index) => this.format.dataOf(row, index, type.item, broken));
    const texts = filled.map((index) => this.format.dataOf(row, index, type, broken));
    return texts.find((text) => typeof text !== 'string') ?? texts.join(separator);
  }

  private checkWidth(cells: readonly string[]): string | undefined {
    const { width, header, table } = this;
    // An `Object` has no key for such a cell, and would lose it.
    const lost =
      table || !header
        ? -1
        : cells.findIndex((cell, index) => cell !== '' && index < width && !this.names[index]);
    if (lost >= 0) return unnamed(cells, lost);
    if (cells.length === width) return undefined;
    const surplus = cells.findIndex((cell, index) => index >= width && cell !== '');
    if (this.format.sparse)
      return surplus >= 0 && this.needsEveryCell ? unnamed(cells, surplus) : undefined;
    const expected = header?.cells.length ?? width;
    if (cells.length > width && cells.length <= expected)
      return surplus < 0 ? undefined : unnamed(cells, surplus);
    if (cells.length > width && surplus < 0 && endsFilled(this.placed, width)) return undefined;
    const counts = `The row has ${cells.length} cell${cells.length === 1 ? '' : 's'}, but ${header ? 'the header has' : 'a record has'} ${expected}.`;
    if (cells.length > width)
      return `${counts} Put quotes around a cell that contains the separator.`;
    const missing = header?.cells[cells.length] ?? this.placed[cells.length]?.heading;
    return `${counts} It lacks ${missing ? quote(missing) : 'the last'}. ${SKIP_HINT}`;
  }

  /** In a workbook, a note beside a table is no part of it, where a header says which columns are. */
  private get needsEveryCell(): boolean {
    return this.table ? !this.header && !isByLetters(this.placed) : this.header !== undefined;
  }

  private refuseUnknownNames({ cells, line }: Row, { columns }: TableSchema): void {
    const unplaced = this.names.filter((_, index) => !this.placed[index]);
    const unknown = findRefusedName(
      this.expected.row,
      unplaced,
      (table, name) => columnNamed(table, name) !== undefined,
    );
    if (unknown === undefined) return;
    const known = columns.map(({ heading }) => quote(heading)).join(', ');
    const message = `Column ${cells.indexOf(unknown) + 1} (${quote(unknown)}) is unknown. Remove it, or name it one of: ${known}.`;
    throw new ReadError(message, { line, code: 'unknown-field' });
  }

  /** Only a list of single values may have several columns. */
  private refuseRepeatedNames({ cells, line }: Row): void {
    const isList = (column: Column | undefined): boolean =>
      column?.type.item !== undefined && !isCompound(column.type.item);
    const keys: readonly unknown[] = this.table
      ? this.placed.map((column) => (isList(column) ? undefined : column))
      : cells;
    const again = keys.findIndex(
      (key, index) => key !== undefined && key !== '' && keys.indexOf(key) < index,
    );
    if (again < 0) return;
    const both = [keys.indexOf(keys[again]), again].map(
      (index) => `${index + 1} (${quote(cells[index] as string)})`,
    );
    throw new ReadError(
      `The columns ${both.join(' and ')} name the same field twice. Remove or rename one.`,
      { line },
    );
  }
}

function indexIn(names: readonly string[], name: string | undefined): number | undefined {
  const index = names.indexOf(name ?? '');
  return name === undefined || index < 0 ? undefined : index;
}

function unnamed(cells: readonly string[], index: number): string {
  return `Column ${index + 1} has no name in the header, but holds ${quote(cells[index] as string)}. Name the column, or put quotes around a cell that contains the separator. A field's option table.column reads it as column ${lettersOf(index)}.`;
}
