// Decides what cell each value of a column becomes: text, or a number in some format.
import { types } from 'node:util';
import type { BodyType, TextDialect } from '#core/public';
import { scaleOf } from '#internal';
import { Numeral } from '../shared/numeral';
import type { GridColumn } from '../table/grid';
import { formatGeneral, MIN_IMPRECISE_INTEGER, NumberFormat } from './number-format';
import { formatIsoDate, toSerial } from './serial-dates';

type ValueCell = TextCell | NumberCell | { readonly kind: 'boolean'; readonly value: boolean };

export type Cell = ValueCell | { readonly kind: 'error'; readonly text: string };

export interface TextCell {
  /** A `numeral` is a number that a number cell can't hold, and `json` is a list or an object. */
  readonly kind: 'text' | 'numeral' | 'json';
  readonly text: string;
}

export interface NumberCell {
  readonly kind: 'number' | 'date';
  /** A decimal stays a string, so that it never passes through a double. */
  readonly value: number | string;
  /** A format code, such as `0.00`. */
  readonly format: string;
}

type Contents = 'text' | 'numbers' | 'decimals' | 'dates' | 'booleans' | 'anything';

export interface CellContext {
  readonly dialect: TextDialect;
  /** For `toPlain`, so that it keeps the values that have cells of their own. */
  readonly plainOptions: Parameters<BodyType['toPlain']>[1];
  /** The converter's option: a cell that shows one of these is read as empty. */
  readonly nulls: ReadonlySet<string>;
}

export const GENERAL_FORMAT = 'General';
export const TEXT_FORMAT = '@';
const INTEGER_FORMAT = '0';
const DATE_FORMAT = 'yyyy\\-mm\\-dd';
const DATE_TIME_FORMAT = 'yyyy\\-mm\\-dd\\ hh:mm:ss';

// Excel's own limits.
const MAX_DIGITS = 15;
const MAX_DECIMALS_SHOWN = 30;

/** The format that shows each number of decimals: `0`, `0.0`, `0.00` and so on. */
const FORMATS_BY_SCALE = Array.from({ length: MAX_DECIMALS_SHOWN + 1 }, (_, scale) =>
  scale === 0 ? INTEGER_FORMAT : `0.${'0'.repeat(scale)}`,
);

/** From here on, the general format shows a whole number with an exponent. */
const MIN_SHOWN_WITH_EXPONENT = 1e11;

/** Makes one type's cells, from plain data that has kept its dates, big integers and decimals. */
export class ColumnCells {
  readonly holds: Contents;
  private readonly isDateOnly: boolean;
  private readonly numberFormat: string | undefined;
  private readonly dateFormat: string;
  /** Under the unit `%` the value 12 is 12%, which a cell in a percent format holds as 0.12. */
  private readonly holdsPercentages: boolean;

  /** @param format The field's `table.format`. */
  constructor(
    readonly type: BodyType | undefined,
    format: string | undefined,
    private readonly context: CellContext,
  ) {
    this.holds = contentsOf(type);
    this.isDateOnly = type?.constraints.format === 'date';

    // A format decides what its cell is read as, so each kind of value takes only one of its kind.
    const kind = formatKindOf(format);
    const isForNumbers = kind === 'number' || kind === 'percent' || kind === 'general';
    const defaultDateFormat = this.isDateOnly ? DATE_FORMAT : DATE_TIME_FORMAT;
    this.numberFormat = isForNumbers ? format : undefined;
    this.dateFormat = (kind === 'date' ? format : undefined) ?? defaultDateFormat;
    this.holdsPercentages = kind === 'percent' && type?.text?.unit === '%';
  }

  cellOf(value: unknown): ValueCell {
    if (typeof value === 'string') return { kind: 'text', text: value };
    if (typeof value === 'number' || typeof value === 'bigint') return this.numberCell(value);
    if (typeof value === 'boolean') return { kind: 'boolean', value };
    if (value instanceof Numeral) return this.decimalCell(value.text);
    // `instanceof` is much faster, but misses a date from another realm.
    if (value instanceof Date || types.isDate(value)) return this.dateCell(value);
    return { kind: 'json', text: JSON.stringify(value, bigIntsAsStrings) };
  }

  /** The cell for a clock's reading, which is given as a date in UTC. */
  clockCellOf(clock: Date): Cell {
    const serial = toSerial(clock);
    if (serial === undefined) return { kind: 'text', text: formatIsoDate(clock) };

    const format = Number.isInteger(serial) ? DATE_FORMAT : DATE_TIME_FORMAT;
    return { kind: 'date', value: serial, format };
  }

  private numberCell(value: number | bigint): ValueCell {
    const number = Number(value);
    const isInteger = typeof value === 'bigint' || Number.isSafeInteger(value);

    const wouldLoseDigits = isInteger && Math.abs(number) >= MIN_IMPRECISE_INTEGER;
    if (wouldLoseDigits) return { kind: 'numeral', text: value.toString() };

    const held = this.holdsPercentages ? Number(formatGeneral(number / 100)) : number;
    if (this.isNullMarker(held)) {
      return { kind: 'numeral', text: this.context.dialect.formatNumber(number) };
    }

    // A percentage is read to 15 digits, so one that has more is written as a plain number.
    const losesDigits = this.holdsPercentages && Number(formatGeneral(held * 100)) !== number;
    if (losesDigits) return { kind: 'number', value: number, format: GENERAL_FORMAT };

    const wouldShowExponent = isInteger && Math.abs(number) >= MIN_SHOWN_WITH_EXPONENT;
    const format = this.numberFormat ?? (wouldShowExponent ? INTEGER_FORMAT : GENERAL_FORMAT);
    return { kind: 'number', value: held, format };
  }

  private decimalCell(decimal: string): ValueCell {
    const value = this.holdsPercentages ? hundredthOf(decimal) : decimal;
    const scaleFormat = FORMATS_BY_SCALE[scaleOf(decimal)];

    if (scaleFormat === undefined || !fitsNumberCell(decimal) || this.isNullMarker(value)) {
      return { kind: 'numeral', text: this.context.dialect.formatNumeral(decimal) };
    }
    return { kind: 'number', value, format: this.numberFormat ?? scaleFormat };
  }

  private dateCell(date: Date): ValueCell {
    const serial = toSerial(this.isDateOnly ? date : this.context.dialect.clockAt(date));
    if (serial !== undefined) return { kind: 'date', value: serial, format: this.dateFormat };

    // The date is outside a spreadsheet's range.
    return { kind: 'text', text: this.isDateOnly ? formatIsoDate(date) : date.toISOString() };
  }

  private isNullMarker(value: number | string): boolean {
    const { nulls } = this.context;
    return nulls.size > 0 && nulls.has(formatGeneral(Number(value)));
  }
}

/** The format of a column's cells that a person is to fill in. In a text cell, `007` stays so. */
export function inputFormatOf({
  type,
  format,
}: Pick<GridColumn, 'type' | 'format'>): string | undefined {
  const holds = contentsOf(type);
  // A spreadsheet would round a long integer.
  if (holds === 'text' || type?.kind === 'bigint') return TEXT_FORMAT;
  if (holds !== 'dates') return format;
  return format ?? (type?.constraints.format === 'date' ? DATE_FORMAT : DATE_TIME_FORMAT);
}

function contentsOf(type: BodyType | undefined): Contents {
  const hasOwnText = type?.text !== undefined && 'format' in type.text;
  if (hasOwnText) return 'text';
  if (type?.decimal) return 'decimals';

  switch (type?.kind ?? 'any') {
    case 'number':
    case 'bigint':
      return 'numbers';
    case 'date':
      return 'dates';
    case 'boolean':
      return 'booleans';
    case 'any':
      return 'anything';
    default:
      return 'text';
  }
}

function formatKindOf(format: string | undefined): NumberFormat['kind'] | undefined {
  if (format === undefined || format === TEXT_FORMAT) return undefined;
  return new NumberFormat(format).kind;
}

/** Zeros that only lead the number or pad its fraction are not among the digits that count. */
function fitsNumberCell(decimal: string): boolean {
  if (decimal.length <= MAX_DIGITS) return true;

  const [whole = '', fraction = ''] = decimal.split('.');
  const digits = (whole + fraction.replace(/0+$/, '')).replace(/^-?0*/, '');
  return digits.length <= MAX_DIGITS;
}

/** Moves the point two places to the left: `-7.5` gives `-0.075`. */
function hundredthOf(decimal: string): string {
  const sign = decimal.startsWith('-') ? '-' : '';
  const scale = scaleOf(decimal) + 2;
  const digits = decimal.replace(/[-.]/g, '').padStart(scale + 1, '0');
  return `${sign}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

function bigIntsAsStrings(_key: string, value: unknown): unknown {
  return typeof value === 'bigint' ? value.toString() : value;
}
