import { LimitError } from '#core/public';
import { lettersOf, positionOf } from '../table/letters';
import type { Row } from '../table/row';
import { damaged } from './archive';
import { decodeText, RichText } from './cell-text';
import { generalText, NumberFormat } from './number-format';
import { isTrue, scanPart, type Attributes, type Visitor } from './scan-part';
import { clockText, fromSerial, isoText } from './serial-dates';
import type { SheetEntry, Style, Workbook } from './workbook';

/** What a cell is, where that is more than its text. */
export type CellValue =
  | { readonly is: 'number'; readonly value: number; readonly format: NumberFormat }
  | { readonly is: 'boolean'; readonly value: boolean }
  /** On the clock, as if that were UTC's. */
  | { readonly is: 'date'; readonly value: Date }
  | { readonly is: 'time' | 'quoted' | 'error' | 'uncalculated' | 'no-such-day' };

export interface SheetRow extends Row {
  /** By position. Undefined for plain text. */
  readonly values: (CellValue | undefined)[];
}

const PLAIN: Style = { format: NumberFormat.byId(0), quoted: false };
const NUMBER = /^\s*[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?\s*$/;

/** A sheet's rows that are not blank, a chunk's worth at a time. */
export async function* sheetRows(book: Workbook, sheet: SheetEntry): AsyncGenerator<SheetRow[]> {
  const reader = new RowVisitor(book);
  for await (const _pause of scanPart(book.archive, sheet.path, reader))
    if (reader.rows.length > 0) yield reader.rows.splice(0);
  yield reader.rows;
}

class RowVisitor implements Visitor {
  readonly rows: SheetRow[] = [];
  private row: SheetRow = { cells: [], values: [], line: 0 };
  private rowSize = 0;
  private inData = false;
  // The cell being read.
  private position = -1;
  private attributes: Attributes = {};
  private hasFormula = false;
  private saved: string | undefined;
  private inValue = false;
  private readonly inline = new RichText();

  constructor(private readonly book: Workbook) {}

  open(name: string, attributes: Attributes): void {
    if (!this.inData) this.inData = name === 'sheetData';
    else if (name === 'c') this.startCell(attributes);
    else if (name === 'v') [this.inValue, this.saved] = [true, ''];
    else if (name === 'row') this.startRow(attributes.r);
    else if (name === 'f') this.hasFormula = true;
    else this.inline.open(name);
  }

  text(text: string): void {
    if (this.inValue) this.saved += text;
    else this.inline.add(text);
    const { record } = this.book.archive.limits;
    if (this.rowSize + this.inline.length + (this.saved?.length ?? 0) > record)
      throw new LimitError('record', record, this.row.line);
  }

  close(name: string): void {
    if (!this.inData) return;
    if (name === 'v') this.inValue = false;
    else if (name === 'c') this.endCell();
    else if (name === 'row') this.endRow();
    else if (name === 'sheetData') this.inData = false;
    else this.inline.close(name);
  }

  private startRow(number: string | undefined): void {
    const line = number === undefined ? this.row.line + 1 : Number(number);
    if (!Number.isSafeInteger(line) || line <= this.row.line)
      throw damaged(`its rows are out of order after row ${this.row.line}`);
    this.row = { cells: [], values: [], line };
    [this.position, this.rowSize] = [-1, 0];
  }

  private endRow(): void {
    const { row } = this;
    // A cell far to the right makes a long row out of few bytes.
    this.book.archive.spend(row.cells.length);
    if (row.cells.some((cell, index) => row.values[index] !== undefined || cell.trim() !== ''))
      this.rows.push(row);
    // No later limit sees a row of spaces, though a shared string can make it long.
    else this.book.archive.spend(this.rowSize);
    this.row = { cells: [], values: [], line: row.line };
  }

  private startCell(attributes: Attributes): void {
    const position = attributes.r === undefined ? this.position + 1 : positionOf(attributes.r);
    if (position <= this.position)
      throw damaged(`the cells of row ${this.row.line} are out of order`);
    this.position = position;
    this.attributes = attributes;
    this.hasFormula = false;
    this.saved = undefined;
  }

  private endCell(): void {
    const { saved, book } = this;
    const { t: type = 'n', s: styleIndex } = this.attributes;
    const style = book.styles[Number(styleIndex ?? 0)] ?? PLAIN;
    const inline = this.inline.take();
    if (this.hasFormula && this.lacksResult(type)) this.put('=…', { is: 'uncalculated' });
    else if (type === 'inlineStr') this.putText(inline || decodeText(saved ?? ''), style);
    else if (!saved) return;
    else if (type === 'n') this.putNumber(saved, style.format);
    else if (type === 's')
      this.putText(book.strings[Number(saved)] ?? this.fail('names no shared string'), style);
    else if (type === 'b')
      this.put(isTrue(saved) ? 'TRUE' : 'FALSE', { is: 'boolean', value: isTrue(saved) });
    else if (type === 'd') this.putIsoDate(saved);
    else if (type === 'e') this.put(decodeText(saved), { is: 'error' });
    else this.putText(decodeText(saved), style);
  }

  private lacksResult(type: string): boolean {
    const { saved } = this;
    if (type === 'inlineStr') return false;
    return (
      saved === undefined ||
      (saved === '' && type !== 'str') ||
      (saved === '0' && type === 'n' && this.book.uncalculated)
    );
  }

  private putText(text: string, { quoted }: Style): void {
    if (text !== '' || quoted) this.put(text, quoted ? { is: 'quoted' } : undefined);
  }

  private putNumber(saved: string, format: NumberFormat): void {
    const value = Number(saved);
    if (!Number.isFinite(value) || saved.length > 400 || !NUMBER.test(saved))
      this.fail('holds no number');
    const { kind } = format;
    if (kind === 'duration' || (kind === 'time' && value < 1))
      this.put(Math.abs(value) < 1e7 ? clockText(value) : generalText(value), { is: 'time' });
    else if (kind !== 'date' && kind !== 'time')
      this.put(generalText(value), { is: 'number', value, format });
    else {
      const date = fromSerial(value, this.book.date1904);
      if (date) this.put(isoText(date), { is: 'date', value: date });
      else this.put(generalText(value), { is: 'no-such-day' });
    }
  }

  private putIsoDate(saved: string): void {
    // Excel writes a fraction of some 17 digits, whose leading zeros JavaScript would drop.
    const [fraction = ''] = /\.\d+/.exec(saved) ?? [];
    const seconds = saved.replace(fraction, '');
    const inUtc = /^\d{4}-\d\d-\d\dT[\d:]+$/.test(seconds) ? `${seconds}Z` : seconds;
    const date = new Date(Date.parse(inUtc) + Math.round(Number(fraction) * 1000));
    if (!/^\d{4}-/.test(saved)) this.put(decodeText(saved), { is: 'time' });
    // JavaScript would take 30 February for a day in March.
    else if (
      Number.isNaN(date.getTime()) ||
      new Date(saved.slice(0, 10)).getUTCDate() !== Number(saved.slice(8, 10))
    )
      this.put(decodeText(saved), { is: 'no-such-day' });
    else this.put(isoText(date), { is: 'date', value: date });
  }

  private put(text: string, value: CellValue | undefined): void {
    const { row, position } = this;
    const { fields, record } = this.book.archive.limits;
    if (position >= fields) throw new LimitError('fields', fields, row.line);
    if ((this.rowSize += text.length) > record) throw new LimitError('record', record, row.line);
    while (row.cells.length < position) row.cells.push('');
    row.cells[position] = text;
    row.values[position] = value;
    this.saved = undefined;
  }

  private fail(what: string): never {
    throw damaged(`cell ${lettersOf(Math.min(this.position, 16_383))}${this.row.line} ${what}`);
  }
}
