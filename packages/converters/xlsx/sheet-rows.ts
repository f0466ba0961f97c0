// Parses a sheet's XML into rows. It looks like this (ECMA-376 part 1, §18.3.1):
//
//   <sheetData>
//     <row r="2">                                  r: the row's number, or the cell's reference
//       <c r="A2" t="s"><v>7</v></c>               t: the cell's type; v: its value
//       <c r="C2" s="1"><f>B2*2</f><v>42</v></c>   s: the index of its style; f: its formula
//     </row>
//   </sheetData>
import { LimitError } from '#core/public';
import { lettersOf, positionOf } from '../table/column-letters';
import type { Row } from '../table/row';
import { decodeText, RichTextCollector } from './cell-text';
import { formatGeneral, NumberFormat } from './number-format';
import { isTrue, scanPart, type Attributes, type XmlVisitor } from './scan-part';
import { formatIsoDate, formatTime, fromSerial, parseIsoDate } from './serial-dates';
import type { CellStyle, Sheet, Workbook } from './workbook';
import { damagedError } from './workbook-errors';

/** What a cell holds, where that is more than plain text. */
export type CellValue =
  | { readonly kind: 'number'; readonly value: number; readonly format: NumberFormat }
  | { readonly kind: 'boolean'; readonly value: boolean }
  /** The clock's reading, as if it were in UTC. */
  | { readonly kind: 'date'; readonly value: Date }
  /** For these, the cell's text is all there is. `quoted` is text that is marked as such. */
  | { readonly kind: 'time' | 'quoted' | 'error' | 'uncalculated' | 'invalid-date' };

export interface SheetRow extends Row {
  /** By position, as `cells` is. Undefined for plain text. */
  readonly values: (CellValue | undefined)[];
}

// The values of a cell's attribute `t`.
const NUMBER_CELL = 'n';
const BOOLEAN_CELL = 'b';
const ISO_DATE_CELL = 'd';
const ERROR_CELL = 'e';
const SHARED_STRING_CELL = 's';
const INLINE_STRING_CELL = 'inlineStr';
const FORMULA_STRING_CELL = 'str';

const DEFAULT_STYLE: CellStyle = { format: NumberFormat.builtIn(0), isQuoted: false };
const DECIMAL_NUMBER = /^\s*[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?\s*$/;
const MAX_NUMBER_LENGTH = 400;
/** A duration of this many days or more is shown as a number. */
const MAX_DURATION_DAYS = 1e7;
/** The position of a sheet's last column, `XFD`. */
const MAX_POSITION = 16_383;

/** A sheet's rows that are not blank, in one list for each chunk of its XML. */
export async function* readSheetRows(workbook: Workbook, sheet: Sheet): AsyncGenerator<SheetRow[]> {
  const visitor = new SheetVisitor(workbook);
  for await (const _pause of scanPart(workbook.archive, sheet.path, visitor)) {
    if (visitor.rows.length > 0) yield visitor.rows.splice(0);
  }
  yield visitor.rows;
}

class SheetVisitor implements XmlVisitor {
  /** The rows that are complete, for the caller to take. */
  readonly rows: SheetRow[] = [];
  private inSheetData = false;

  // The row being read.
  private row: SheetRow = { cells: [], values: [], line: 0 };
  private rowTextLength = 0;

  // The cell being read.
  private position = -1;
  private attributes: Attributes = {};
  private hasFormula = false;
  private inValue = false;
  /** The text of its `<v>`. Undefined if it has none. */
  private rawValue: string | undefined;
  private readonly inlineString = new RichTextCollector();

  constructor(private readonly workbook: Workbook) {}

  open(element: string, attributes: Attributes): void {
    if (!this.inSheetData) this.inSheetData = element === 'sheetData';
    else if (element === 'c') this.startCell(attributes);
    else if (element === 'v') this.startValue();
    else if (element === 'row') this.startRow(attributes.r);
    else if (element === 'f') this.hasFormula = true;
    else this.inlineString.open(element);
  }

  text(text: string): void {
    if (this.inValue) this.rawValue += text;
    else this.inlineString.add(text);

    const cellLength = this.inlineString.length + (this.rawValue?.length ?? 0);
    this.checkRowLength(this.rowTextLength + cellLength);
  }

  close(element: string): void {
    if (!this.inSheetData) return;

    if (element === 'v') this.inValue = false;
    else if (element === 'c') this.endCell();
    else if (element === 'row') this.endRow();
    else if (element === 'sheetData') this.inSheetData = false;
    else this.inlineString.close(element);
  }

  private startRow(rowNumber: string | undefined): void {
    const previousLine = this.row.line;
    const line = rowNumber === undefined ? previousLine + 1 : Number(rowNumber);
    if (!Number.isSafeInteger(line) || line <= previousLine) {
      throw damagedError(`its rows are out of order after row ${previousLine}`);
    }

    this.row = { cells: [], values: [], line };
    this.rowTextLength = 0;
    this.position = -1;
  }

  private endRow(): void {
    const { row } = this;
    const { archive } = this.workbook;

    // A single cell far to the right makes a long row out of few bytes.
    archive.countUnpacked(row.cells.length);

    // No later limit sees a blank row, though a shared string of spaces can make it long.
    if (isBlank(row)) archive.countUnpacked(this.rowTextLength);
    else this.rows.push(row);

    this.row = { cells: [], values: [], line: row.line };
  }

  private startCell(attributes: Attributes): void {
    const reference = attributes.r;
    const position = reference === undefined ? this.position + 1 : positionOf(reference);
    if (position <= this.position) {
      throw damagedError(`the cells of row ${this.row.line} are out of order`);
    }

    this.position = position;
    this.attributes = attributes;
    this.hasFormula = false;
    this.rawValue = undefined;
  }

  private startValue(): void {
    this.inValue = true;
    this.rawValue = '';
  }

  private endCell(): void {
    const { t: cellType = NUMBER_CELL, s: styleIndex = 0 } = this.attributes;
    const style = this.workbook.styles[Number(styleIndex)] ?? DEFAULT_STYLE;
    const inlineString = this.inlineString.take();

    if (cellType === INLINE_STRING_CELL) {
      this.addText(inlineString || decodeText(this.rawValue ?? ''), style);
    } else if (this.hasFormula && this.lacksResult(cellType)) {
      this.addCell('=…', { kind: 'uncalculated' });
    } else if (this.rawValue) {
      this.addValue(this.rawValue, cellType, style);
    }
  }

  /** Whether a formula was saved without having been calculated, as libraries do. */
  private lacksResult(cellType: string): boolean {
    const { rawValue } = this;
    if (rawValue === '') return cellType !== FORMULA_STRING_CELL;
    if (rawValue === '0') return cellType === NUMBER_CELL && this.workbook.needsCalculation;
    return rawValue === undefined;
  }

  private addValue(rawValue: string, cellType: string, style: CellStyle): void {
    switch (cellType) {
      case NUMBER_CELL:
        return this.addNumber(rawValue, style.format);
      case SHARED_STRING_CELL:
        return this.addSharedString(Number(rawValue), style);
      case BOOLEAN_CELL:
        return this.addBoolean(isTrue(rawValue));
      case ISO_DATE_CELL:
        return this.addIsoDate(rawValue);
      case ERROR_CELL:
        return this.addCell(decodeText(rawValue), { kind: 'error' });
      default:
        return this.addText(decodeText(rawValue), style);
    }
  }

  private addText(text: string, { isQuoted }: CellStyle): void {
    if (isQuoted) this.addCell(text, { kind: 'quoted' });
    else if (text !== '') this.addCell(text, undefined);
  }

  private addSharedString(index: number, style: CellStyle): void {
    const text = this.workbook.sharedStrings[index];
    if (text === undefined) throw this.damagedCellError('names no shared string');
    this.addText(text, style);
  }

  private addBoolean(value: boolean): void {
    this.addCell(value ? 'TRUE' : 'FALSE', { kind: 'boolean', value });
  }

  /** Dates and times are stored as numbers too. Only the cell's format tells them apart. */
  private addNumber(rawValue: string, format: NumberFormat): void {
    const value = Number(rawValue);
    const isValid =
      Number.isFinite(value) &&
      rawValue.length <= MAX_NUMBER_LENGTH &&
      DECIMAL_NUMBER.test(rawValue);
    if (!isValid) throw this.damagedCellError('holds no number');

    // From 1 on, a number that is shown as a time of day has a date too.
    const { kind } = format;
    const isTime = kind === 'duration' || (kind === 'time' && value < 1);
    const isDate = kind === 'date' || kind === 'time';

    if (isTime) this.addTime(value);
    else if (isDate) this.addSerialDate(value);
    else this.addCell(formatGeneral(value), { kind: 'number', value, format });
  }

  private addTime(days: number): void {
    const text = Math.abs(days) < MAX_DURATION_DAYS ? formatTime(days) : formatGeneral(days);
    this.addCell(text, { kind: 'time' });
  }

  private addSerialDate(serial: number): void {
    const date = fromSerial(serial, this.workbook.usesEpoch1904);
    if (date) this.addCell(formatIsoDate(date), { kind: 'date', value: date });
    else this.addCell(formatGeneral(serial), { kind: 'invalid-date' });
  }

  private addIsoDate(rawValue: string): void {
    const startsWithYear = /^\d{4}-/.test(rawValue);
    if (!startsWithYear) return this.addCell(decodeText(rawValue), { kind: 'time' });

    const date = parseIsoDate(rawValue);
    if (date) this.addCell(formatIsoDate(date), { kind: 'date', value: date });
    else this.addCell(decodeText(rawValue), { kind: 'invalid-date' });
  }

  private addCell(text: string, value: CellValue | undefined): void {
    const { row, position } = this;
    const { fields } = this.workbook.archive.limits;
    if (position >= fields) throw new LimitError('fields', fields, row.line);

    this.rowTextLength += text.length;
    this.checkRowLength(this.rowTextLength);

    while (row.cells.length < position) row.cells.push('');
    row.cells[position] = text;
    row.values[position] = value;
    this.rawValue = undefined;
  }

  private checkRowLength(length: number): void {
    const { record } = this.workbook.archive.limits;
    if (length > record) throw new LimitError('record', record, this.row.line);
  }

  private damagedCellError(fault: string): Error {
    const letters = lettersOf(Math.min(this.position, MAX_POSITION));
    return damagedError(`cell ${letters}${this.row.line} ${fault}`);
  }
}

function isBlank({ cells, values }: SheetRow): boolean {
  return cells.every((cell, position) => values[position] === undefined && cell.trim() === '');
}
