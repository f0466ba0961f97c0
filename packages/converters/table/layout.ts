import { ReadError } from '#core/public';
import type { BrokenParts } from '../shared/broken-parts';
import { quote } from '../shared/quote';
import { columnNamed, normalize } from './column-names';
import type { Column, Table } from './columns';
import type { Expectation, Order } from './expectation';
import { freeRowReader, type RowReader } from './free-rows';
import { endsFilled } from './header';
import type { CellFormat, Row } from './row';
import { findRefusedName } from './unknown-names';

/** What each cell of a file's rows stands for. */
export class Layout {
  /** The cells up to the last named one. Any after it must be empty. */
  private readonly width: number;
  private readonly headerNames: ReadonlySet<string>;
  private readonly sources: readonly { position: number; column: Column }[];
  private readonly blankIsRecord: boolean;
  private readonly toTyped: RowReader | undefined;

  /** Undefined for an `Object`, whose rows are keyed by the header, or are lists where there is none. */
  private readonly table: Table | undefined;

  constructor(
    private readonly expected: Expectation,
    private readonly format: CellFormat,
    private readonly placed: Order,
    private readonly header?: Row,
  ) {
    const table = (this.table = expected.table);
    const names = header?.cells ?? [];
    this.width = header ? names.findLastIndex((name) => name !== '') + 1 : placed.length;
    this.headerNames = new Set(names.slice(0, this.width).map(normalize));
    this.sources = (table?.columns ?? []).map((column) => ({
      position: placed.indexOf(column),
      column,
    }));
    this.blankIsRecord = !table?.columns.some((column) => column.alwaysFilled);
    this.toTyped = freeRowReader(
      expected.row,
      names.slice(0, this.width).map((name) => this.format.textOf(name)),
    );
    if (header) this.refuseRepeatedNames(header);
    if (header && table) this.refuseUnknownNames(header, table);
  }

  /** A row of quoted empty cells is a record, unless no record could look like that. */
  isBlank({ cells }: Row): boolean {
    return !this.blankIsRecord && cells[0] === '' && cells.every((cell) => cell === '');
  }

  /** A row as data for `fromText`, or the error that stands for it. */
  toData(row: Row, broken: BrokenParts): unknown {
    const { cells, line } = row;
    const fault = this.checkWidth(cells) ?? this.checkRepeatedHeader(cells);
    if (fault !== undefined) return broken.add(fault, line);
    if (!this.table) return this.toUntyped(cells, line, broken);
    const positions = this.sources.map(({ position }) =>
      position < 0 ? undefined : this.format.textOf(cells[position] as string) === '' ? '' : position,
    );
    return this.table.nest(positions, (at, { type }) =>
      typeof at === 'number' ? this.format.dataOf(row, at, type, broken) : at,
    );
  }

  /** The column that holds the value at a path within a row, as the file names it. */
  columnAt(path: readonly (string | number)[]): string | undefined {
    const source = this.sources.find(({ column }) => column.path.every((key, index) => key === path[index]));
    return source && (this.header?.cells[source.position] ?? source.column.name).slice(0, 100);
  }

  private toUntyped(cells: readonly string[], line: number, broken: BrokenParts): unknown {
    const texts = cells.slice(0, this.width).map((cell) => this.format.textOf(cell));
    const names = this.header?.cells;
    if (!names) return texts;
    const lost = texts.findIndex((text, index) => text !== '' && names[index] === '');
    if (lost >= 0) return broken.add(unnamed(cells, lost), line);
    if (this.toTyped) return this.toTyped(texts, broken);
    const entries = texts.map((text, index) => [this.format.textOf(names[index] as string), text] as const);
    return Object.fromEntries(entries.filter(([name]) => name !== ''));
  }

  private checkWidth(cells: readonly string[]): string | undefined {
    const { width, header } = this;
    if (cells.length === width) return undefined;
    const expected = header?.cells.length ?? width;
    const surplus = cells.findIndex((cell, index) => index >= width && cell !== '');
    if (cells.length > width && cells.length <= expected) return surplus < 0 ? undefined : unnamed(cells, surplus);
    if (cells.length > width && surplus < 0 && endsFilled(this.placed, width)) return undefined;
    const counts = `The row has ${cells.length} cell${cells.length === 1 ? '' : 's'}, but ${header ? 'the header has' : 'a record has'} ${expected}.`;
    if (cells.length > width) return `${counts} Put quotes around a cell that contains the separator.`;
    const missing = header?.cells[cells.length] ?? this.placed[cells.length]?.name;
    return `${counts} Add the missing cells${missing ? `, starting with ${quote(missing)}` : ''}.`;
  }

  private checkRepeatedHeader(cells: readonly string[]): string | undefined {
    const first = cells[0] as string;
    // Most rows are told from a header by a first cell that starts with a digit.
    if (isDigit(first) && first !== this.header?.cells[0]) return undefined;
    if (!this.repeatsHeader(cells) && !this.namesFields(cells)) return undefined;
    const what = this.header ? `The header of line ${this.header.line} is repeated here` : 'This row is a header';
    return `${what}, as when files are joined. Remove this row.`;
  }

  private repeatsHeader(cells: readonly string[]): boolean {
    const { header, headerNames, width } = this;
    const first = cells[0] as string;
    if (!header || (first !== header.cells[0] && (width === 1 || !headerNames.has(normalize(first))))) return false;
    const names = new Set(cells.slice(0, width).map(normalize));
    return names.size === headerNames.size && [...names].every((name) => headerNames.has(name));
  }

  /** Whether the row would do as a header. One name alone may well be a value. */
  private namesFields(cells: readonly string[]): boolean {
    const { table } = this;
    if (!table || this.expected.labelled === 'absent' || !columnNamed(table, this.format.textOf(cells[0] as string)))
      return false;
    const named = new Set(cells.flatMap((cell) => columnNamed(table, this.format.textOf(cell)) ?? []));
    return named.size > 1 && table.columns.every((column) => !column.required || named.has(column));
  }

  private refuseUnknownNames({ cells, line }: Row, { columns }: Table): void {
    const unknown = findRefusedName(
      this.expected.row,
      cells,
      (table, name) => columnNamed(table, this.format.textOf(name)) !== undefined,
    );
    if (unknown === undefined) return;
    const known = columns.map(({ name }) => quote(name)).join(', ');
    const message = `Column ${cells.indexOf(unknown) + 1} (${quote(unknown)}) is unknown. Remove it, or name it one of: ${known}.`;
    throw new ReadError(message, { line, code: 'unknown-field' });
  }

  private refuseRepeatedNames({ cells, line }: Row): void {
    const keys: readonly unknown[] = this.table ? this.placed : cells;
    const again = keys.findIndex((key, index) => key !== undefined && key !== '' && keys.indexOf(key) < index);
    if (again < 0) return;
    const both = [keys.indexOf(keys[again]), again].map((index) => `${index + 1} (${quote(cells[index] as string)})`);
    throw new ReadError(`The columns ${both.join(' and ')} name the same field twice. Remove or rename one.`, { line });
  }
}

function isDigit(cell: string): boolean {
  const code = cell.charCodeAt(0);
  return code >= 48 && code <= 57;
}

function unnamed(cells: readonly string[], index: number): string {
  return `Column ${index + 1} has no name in the header, but holds ${quote(cells[index] as string)}. Name the column, or put quotes around a cell that contains the separator.`;
}
