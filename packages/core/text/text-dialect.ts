import { parseBoolean } from './booleans';
import type { DatePattern } from './date-pattern';
import { fromWallClock, UNEXPECTED_TIME, parseDate, startsAsIso } from './dates';
import { localeRules, type LocaleRules } from './locale';
import { explainNumber, GROUPING_HINT } from './number-hints';
import { findYearFailure } from './other-calendars';
import { ParseFailure } from './parse-failure';
import { DAY } from './time-of-day';
import { TimeZone } from './time-zone';

/** An ungrouped number. It captures the sign, whole part, decimal mark, fraction and exponent. */
const NUMBER = /^([+-]?)(\d*)(?:([.,])(\d*))?([eE][+-]?\d+)?$/;
/** `1,234` is a little over one in Berlin, and over a thousand in Boston. */
const MAYBE_THOUSANDS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
/** A number that is grouped as in some locale or other: `1,234.5`, `1 234,5`. */
const GROUPED_NUMBER = /^[+-]?\d{1,3}(?:[,.'’\s]\d{2,3}){1,8}(?:[.,]\d+)?$/;
/** Invisible marks that set the direction of text. Arabic and Hebrew exports put them by a sign. */
const DIRECTION_MARKS = /[\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]/g;
/** SAP and banks write −5 as `5-`. The German `5,-` is no such number: it means 5.00. */
const TRAILING_MINUS = /^[^+-]*\d-$/;

/** For the fast path: numbers that `Number` reads as they are. 15 digits are never rounded. */
const SIMPLE_INTEGER = /^-?\d{1,15}$/;
const SIMPLE_DECIMAL = /^-?\d{1,15}(?:\.\d+)?$/;

const NOT_A_NUMBER = new ParseFailure('a number, such as 1234.5');
const TOO_LARGE = new ParseFailure('a number that can be held without rounding');
const NEEDS_LOCALE = new ParseFailure(
  'a number such as 1234.5, with no mark that may group thousands',
  'ambiguous',
  GROUPING_HINT,
);

/**
 * How one file or request writes its numbers, booleans and dates. Make a new one for each and pass
 * it to `fromText`, since it remembers the decimal mark that the file has used so far.
 *
 * @example
 * const dialect = new TextDialect({ locale: 'de-DE' });
 * const book = type.fromText({ price: '1.234,5' }, { dialect }); // The price is 1234.5.
 * @see `docs/converters.md` and `docs/text.md`
 */
export class TextDialect {
  /** @internal The file holds numbers as doubles, as a workbook does, so none has lost a digit. */
  readonly hasNumberCells: boolean;
  private readonly locale: LocaleRules | undefined;
  private readonly separator: string | undefined;
  private readonly zone: TimeZone | undefined;
  private readonly writesExponents: boolean;
  /** Without a locale, the first number with a decimal mark settles it for the whole file. */
  private detectedDecimalMark: string | undefined;

  /**
   * @param options.locale A BCP 47 tag. It settles the decimal mark, grouping, and the order of day
   *   and month.
   * @param options.separator What stands between values, if anything does. A comma rules out the
   *   decimal comma.
   * @param options.timeZone The zone of a time that names none, such as `Europe/Berlin`. Default
   *   UTC.
   * @param options.exponents Whether a very small or large number is written as `1e-7`. Default
   *   `true`.
   */
  constructor(
    options: {
      locale?: string;
      separator?: string;
      timeZone?: string;
      exponents?: boolean;
      /** @internal */
      numberCells?: boolean;
    } = {},
  ) {
    this.hasNumberCells = options.numberCells ?? false;
    this.writesExponents = options.exponents ?? true;
    this.locale = options.locale === undefined ? undefined : localeRules(options.locale);
    this.separator = options.separator;
    this.zone = options.timeZone === undefined ? undefined : new TimeZone(options.timeZone);
  }

  /** A number as text that this dialect reads back. */
  formatNumber(value: number): string {
    return this.formatNumeral(this.writesExponents ? String(value) : formatWithoutExponent(value));
  }

  /** @internal As `formatNumber`, for a number that is text in JavaScript's notation. */
  formatNumeral(text: string): string {
    if (this.locale) return text.replace('.', this.locale.decimalMark);

    // Between semicolons, `1.234` would be refused as ambiguous. `1.2340` is not.
    const isAmbiguous = this.separator === ';' && MAYBE_THOUSANDS.test(text);
    return isAmbiguous ? `${text}0` : text;
  }

  /**
   * What the clocks of the dialect's time zone show at a moment, as a date in UTC. It is for
   * writing a format that has no time zones.
   */
  clockAt(date: Date): Date {
    return this.zone ? new Date(this.zone.toWallClock(date.getTime())) : date;
  }

  /** @internal */
  get hasTimeZone(): boolean {
    return this.zone !== undefined;
  }

  /** @internal That of the locale, or else the one that the file has used so far. */
  get decimalMark(): string | undefined {
    return this.locale?.decimalMark ?? this.detectedDecimalMark;
  }

  /** @internal Whether the locale's decimal mark or its grouping is a comma. */
  get hasCommaInNumbers(): boolean {
    return this.locale?.numberPattern.test('1,234') ?? false;
  }

  /** @internal The number in JavaScript's notation, with all its digits: `1.234,5` is `1234.5`. */
  normalizeNumber(text: string): string | ParseFailure {
    const tidied = tidyNumber(text);
    if (this.locale) return normalizeInLocale(tidied, this.locale);
    return this.normalizeWithoutLocale(tidied);
  }

  /** @internal */
  parseNumber(text: string): number | ParseFailure {
    const simpleNumber = this.detectedDecimalMark === '.' ? SIMPLE_DECIMAL : SIMPLE_INTEGER;
    if (simpleNumber.test(text)) return Number(text);

    const normalized = this.normalizeNumber(text);
    if (normalized instanceof ParseFailure) return normalized;

    const value = Number(normalized);
    if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
    if (Number.isNaN(value)) return NOT_A_NUMBER;
    if (!Number.isFinite(value) || isRoundedInteger(normalized, value)) return TOO_LARGE;
    return value;
  }

  /** @internal */
  parseBoolean(text: string): boolean | ParseFailure {
    return parseBoolean(text, this.locale !== undefined);
  }

  /** @internal */
  parseDate(text: string, dayOnly: boolean): Date | ParseFailure {
    return parseDate(text.trim(), dayOnly, this.locale, this.zone);
  }

  /** @internal Reads a date by a field's pattern. ISO 8601 is read too. */
  parseDateBy(pattern: DatePattern, text: string, dayOnly: boolean): Date | ParseFailure {
    const trimmed = text.trim();
    const time = pattern.parse(trimmed, this.locale?.tag);
    if (time === undefined) {
      if (startsAsIso(trimmed)) return this.parseDate(trimmed, dayOnly);
      return pattern.mismatch;
    }

    const calendars = this.locale?.otherCalendars;
    const yearFailure = calendars && findYearFailure(new Date(time).getUTCFullYear(), calendars);
    if (yearFailure) return yearFailure;

    if (dayOnly) {
      const isMidnight = time % DAY === 0;
      return isMidnight ? new Date(time) : UNEXPECTED_TIME;
    }

    const namesZone = pattern.hasZone || pattern.isUtc;
    return fromWallClock(time, namesZone ? undefined : this.zone);
  }

  /** @internal Undefined where the pattern's two-digit year can't hold the date. */
  formatDateBy(pattern: DatePattern, date: Date, dayOnly: boolean): string | undefined {
    const zoneName = dayOnly ? undefined : this.zone?.name;
    return pattern.format(date.getTime(), this.locale?.tag, zoneName);
  }

  /** @internal A whole number without the locale's grouping. Other text is only trimmed. */
  ungroup(text: string): string {
    const trimmed = tidyNumber(text);
    if (!this.locale) return trimmed;

    const normalized = normalizeInLocale(trimmed, this.locale);
    return normalized instanceof ParseFailure ? trimmed : normalized;
  }

  /** Takes a point or a comma as the decimal mark, and refuses what could be grouping. */
  private normalizeWithoutLocale(text: string): string | ParseFailure {
    const [, sign, whole, mark, fraction = '', exponent = ''] = NUMBER.exec(text) ?? [];
    if (!whole && !fraction)
      return GROUPED_NUMBER.test(text) ? NEEDS_LOCALE : explainNumber(text, NOT_A_NUMBER.expected);
    if (mark === undefined) return text;
    if (mark === ',' && this.separator === ',') return NEEDS_LOCALE;

    if (this.detectedDecimalMark === undefined) {
      // Files with semicolons tend to come from locales that group with a point.
      const mayBeGroupMark = mark === ',' || this.separator === ';';
      if (mayBeGroupMark && MAYBE_THOUSANDS.test(text)) return NEEDS_LOCALE;
      this.detectedDecimalMark = mark;
    } else if (mark !== this.detectedDecimalMark) {
      const expected = `"${this.detectedDecimalMark}" as the decimal mark, like the numbers before it`;
      return new ParseFailure(expected, 'ambiguous', GROUPING_HINT);
    }

    return mark === '.' ? text : `${sign}${whole}.${fraction}${exponent}`;
  }
}

/** The text without what is invisible, and with any minus sign as a `-` in front. */
function tidyNumber(text: string): string {
  // U+2212 is the typographic minus sign.
  const visible = withoutDirectionMarks(text).trim().replace('\u2212', '-');
  const hasTrailingMinus = visible.endsWith('-') && TRAILING_MINUS.test(visible);
  return hasTrailingMinus ? `-${visible.slice(0, -1)}` : visible;
}

export function withoutDirectionMarks(text: string): string {
  return text.replace(DIRECTION_MARKS, '');
}

function normalizeInLocale(text: string, locale: LocaleRules): string | ParseFailure {
  const [, sign, whole = '', fraction, exponent = ''] = locale.numberPattern.exec(text) ?? [];
  if (!whole && !fraction) {
    const example = `1234${locale.decimalMark}5`;
    return explainNumber(text, `a number as ${locale.tag} writes it, such as ${example}`);
  }

  const digits = whole.replace(/\D/g, '');
  const decimals = fraction ? `.${fraction}` : '';
  return `${sign}${digits}${decimals}${exponent}`;
}

/** Whether `text` is an integer that `value` neither equals nor would be written as. */
function isRoundedInteger(text: string, value: number): boolean {
  if (!/^[+-]?\d+$/.test(text)) return false;
  return text !== formatWithoutExponent(value) && BigInt(text) !== BigInt(value);
}

/** A number's shortest digits, written out in full: `1e-7` is `0.0000001`. */
function formatWithoutExponent(value: number): string {
  const text = String(value);
  if (!text.includes('e')) return text;

  const [, sign, whole, fraction = '', power] = /^(-?)(\d)(?:\.(\d+))?e(.+)$/.exec(text) ?? [];
  const digits = `${whole}${fraction}`;
  const exponent = Number(power);
  if (exponent >= 0) return `${sign}${digits.padEnd(exponent + 1, '0')}`;

  const leadingZeros = '0'.repeat(-exponent - 1);
  return `${sign}0.${leadingZeros}${digits}`;
}
