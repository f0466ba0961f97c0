import { types } from 'node:util';
import type { TextDialect } from '#core/public';
import { lettersOf } from '../table/column-letters';
import type { Grid, GridColumn } from '../table/grid';
import { encodeText } from './cell-text';
import { formatGeneral, MIN_IMPRECISE_INTEGER } from './number-format';
import { MAIN_NAMESPACE, STYLE_ATTRIBUTES, XML_DECLARATION } from './package-parts';
import { formatIsoDate, toSerial } from './serial-dates';
import type { XlsxOptions } from './xlsx-options';

// Excel's own limits.
const MAX_ROWS = 1_048_576;
const MAX_COLUMNS = 16_384;
const MAX_TEXT_LENGTH = 32_767;

// Column widths, in characters.
const MIN_WIDTH = 10;
const MAX_WIDTH = 60;
const DATE_WIDTH = 12;
const DATE_TIME_WIDTH = 20;
const VALUE_PADDING = 2;
const HEADING_PADDING = 3;

/** From here on, the general format shows a whole number with an exponent. */
const MIN_SHOWN_WITH_EXPONENT = 1e11;

/**
 * Text that must be marked as text. A spreadsheet would take it for a formula or a number as soon
 * as its cell is edited, or else our own reader would take it for a blank.
 */
const NEEDS_QUOTE_PREFIX = /^(?:[=+\-@'\d]|\s*$)/;

const FROZEN_HEADER_XML =
  '<sheetViews><sheetView workbookViewId="0">' +
  '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>' +
  '</sheetView></sheetViews>';

/**
 * Makes one sheet's XML, row by row. The items come as plain data that has kept its dates and its
 * big integers. The head of sheet-rows.ts explains the elements.
 */
export class SheetWriter {
  private readonly columnLetters: readonly string[];
  private readonly nulls: ReadonlySet<string>;
  /** The number of the row that was written last. */
  private line = 0;

  constructor(
    private readonly grid: Grid,
    private readonly options: XlsxOptions,
    private readonly dialect: TextDialect,
  ) {
    const { columns } = grid;
    if (columns.length > MAX_COLUMNS) {
      throw new RangeError(
        `Can't write ${columns.length} columns: a sheet has ${MAX_COLUMNS} at most.`,
      );
    }
    this.columnLetters = columns.map((_, position) => lettersOf(position));
    this.nulls = new Set(options.nulls);
  }

  /** All that precedes the first record. The columns are made wide enough for the `sample`. */
  start(sample: readonly unknown[]): string {
    const { columns } = this.grid;
    const root = `${XML_DECLARATION}<worksheet xmlns="${MAIN_NAMESPACE}">`;
    const widths = this.columnWidthsXml(sample);

    const hasHeader = this.options.header !== false && columns.length > 0;
    if (!hasHeader) return `${root}${widths}<sheetData>`;

    const headings = columns.map(({ heading }) => heading);
    const header = this.rowXml(headings, STYLE_ATTRIBUTES.heading);
    return `${root}${FROZEN_HEADER_XML}${widths}<sheetData>${header}`;
  }

  row(plain: unknown): string {
    return this.rowXml(this.grid.valuesOf(plain));
  }

  end(): string {
    return '</sheetData></worksheet>';
  }

  private columnWidthsXml(sample: readonly unknown[]): string {
    const rows = sample.map(this.grid.valuesOf);
    const elements = this.grid.columns.map((column, position) => {
      const values = rows.map((row) => row[position]);
      const range = `min="${position + 1}" max="${position + 1}"`;
      return `<col ${range} width="${widthOf(column, values)}" customWidth="1"/>`;
    });
    return elements.length > 0 ? `<cols>${elements.join('')}</cols>` : '';
  }

  private rowXml(values: readonly unknown[], textStyle?: string): string {
    this.line++;
    if (this.line > MAX_ROWS) {
      throw new RangeError(
        `Can't write more than ${MAX_ROWS} rows in a sheet. Ask for another format.`,
      );
    }

    // Unlike `String(n)`, `toFixed` leaves nothing in V8's cache of numbers as strings, which only
    // a full garbage collection clears.
    const line = this.line.toFixed();
    let cells = '';
    for (let position = 0; position < values.length; position++) {
      const value = values[position] ?? '';

      // Empty cells are left out, but for the last where it is needed: it keeps a row from being
      // skipped as blank and, with no header, shows how wide the table is.
      const isLast = position === values.length - 1;
      const marksRowEnd = isLast && (cells === '' || this.options.header === false);
      if (value === '' && !marksRowEnd) continue;

      const letters = this.columnLetters[position] as string;
      cells += `<c r="${letters}${line}"${this.cellBody(value, position, textStyle)}</c>`;
    }
    return `<row r="${line}">${cells}</row>`;
  }

  /** The XML between `<c r="A1"` and `</c>`: a cell's other attributes, and its value. */
  private cellBody(value: unknown, position: number, textStyle: string | undefined): string {
    if (typeof value === 'string') return this.textBody(value, position, textStyle);
    if (typeof value === 'number' || typeof value === 'bigint') {
      return this.numberBody(value, position);
    }
    if (typeof value === 'boolean') return ` t="b"><v>${value ? 1 : 0}</v>`;
    if (types.isDate(value)) return this.dateBody(value, position);
    return this.textBody(JSON.stringify(value, bigIntsAsStrings), position);
  }

  private textBody(text: string, position: number, fixedStyle?: string): string {
    if (text.length > MAX_TEXT_LENGTH) {
      const letters = this.columnLetters[position] as string;
      throw new RangeError(
        `Can't write cell ${letters}${this.line}: it has ${text.length} characters, ` +
          `and a cell holds ${MAX_TEXT_LENGTH}. Ask for another format.`,
      );
    }

    const style = fixedStyle ?? this.styleForText(text);
    const space = /^\s|\s$|\n/.test(text) ? ' xml:space="preserve"' : '';
    return `${style} t="inlineStr"><is><t${space}>${encodeText(text)}</t></is>`;
  }

  private styleForText(text: string): string {
    const isNullMarker = this.nulls.size > 0 && this.nulls.has(text.trim());
    const needsQuotePrefix = isNullMarker || NEEDS_QUOTE_PREFIX.test(text);
    return needsQuotePrefix ? STYLE_ATTRIBUTES.quoted : STYLE_ATTRIBUTES.plain;
  }

  private numberBody(value: number | bigint, position: number): string {
    const number = Number(value);
    const isInteger = typeof value === 'bigint' || Number.isSafeInteger(value);

    const wouldLoseDigits = isInteger && Math.abs(number) >= MIN_IMPRECISE_INTEGER;
    if (wouldLoseDigits) return this.textBody(value.toString(), position);

    const isNullMarker = this.nulls.size > 0 && this.nulls.has(formatGeneral(number));
    if (isNullMarker) {
      return this.textBody(this.dialect.formatNumber(number), position, STYLE_ATTRIBUTES.quoted);
    }

    const wouldShowExponent = isInteger && Math.abs(number) >= MIN_SHOWN_WITH_EXPONENT;
    const style = wouldShowExponent ? STYLE_ATTRIBUTES.integer : STYLE_ATTRIBUTES.plain;
    return `${style}><v>${value}</v>`;
  }

  private dateBody(date: Date, position: number): string {
    const isDateOnly = this.grid.columns[position]?.type?.constraints.format === 'date';
    const serial = toSerial(isDateOnly ? date : this.dialect.clockAt(date));

    // A date outside a spreadsheet's range is written as text.
    if (serial === undefined) {
      return this.textBody(isDateOnly ? formatIsoDate(date) : date.toISOString(), position);
    }

    const style = isDateOnly ? STYLE_ATTRIBUTES.date : STYLE_ATTRIBUTES.dateTime;
    return `${style}><v>${serial}</v>`;
  }
}

function bigIntsAsStrings(_key: string, value: unknown): unknown {
  return typeof value === 'bigint' ? value.toString() : value;
}

function widthOf(column: GridColumn, sampleValues: readonly unknown[]): number {
  const headingWidth = column.heading.length + HEADING_PADDING;
  const valueWidths = sampleValues.map((value) => textLengthOf(value) + VALUE_PADDING);
  const width = Math.max(minWidthOf(column, sampleValues), headingWidth, ...valueWidths);
  return Math.min(width, MAX_WIDTH);
}

/** A date in too narrow a column shows as `####`, so any column that may hold one is made wide. */
function minWidthOf({ type }: GridColumn, sampleValues: readonly unknown[]): number {
  const mayHoldDates = type
    ? type.kind === 'date' || type.kind === 'any'
    : sampleValues.some((value) => value === undefined || value === null || types.isDate(value));
  if (!mayHoldDates) return MIN_WIDTH;
  return type?.constraints.format === 'date' ? DATE_WIDTH : DATE_TIME_WIDTH;
}

function textLengthOf(value: unknown): number {
  if (typeof value === 'string') return value.length;
  if (typeof value === 'number' || typeof value === 'bigint') return String(value).length;
  return 0;
}
