import type { DatePattern } from './date-pattern';
import { DAY, NO_TIME, onClock, parseDate, startsAsIso } from './dates';
import { localeRules, type LocaleRules } from './locale';
import { TimeZone } from './time-zone';
import { ParseFailure } from './parse-failure';

const NUMBER = /^([+-]?)(\d*)(?:([.,])(\d*))?([eE][+-]?\d+)?$/;
/** `1,234` is a little over one in Berlin, and over a thousand in Boston. */
const MAYBE_THOUSANDS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = /^[+-]?\d{1,3}(?:[,.'’\s]\d{2,3}){1,8}(?:[.,]\d+)?$/;
const WITH_UNIT = /\d.*[\p{Sc}%)]|[\p{Sc}%(].*\d|^[A-Z]{3}\s?-?\d|\d\s?[A-Z]{3}$/u;

const pairs = (text: string): Map<string, boolean> =>
  new Map(
    text
      .split(' ')
      .flatMap((pair) => pair.split('/').map((word, index) => [word, index === 0] as const)),
  );

const BOOLEANS = pairs('true/false yes/no 1/0 t/f y/n on/off');

/** What Excel writes in the major languages. In lower case, a Turkish I has either of two forms. */
const LOCAL_BOOLEANS = pairs(
  'wahr/falsch vrai/faux verdadero/falso vero/falso verdadeiro/falso waar/onwaar sant/falskt sand/falsk sann/usann ' +
    'tosi/epätosi prawda/fałsz pravda/nepravda igaz/hamis doğru/yanlış doğru/yanliş истина/ложь',
);

const NO_NUMBER = new ParseFailure('a number, such as 1234.5');
const NO_BOOLEAN = new ParseFailure('true or false (or yes/no, 1/0)');
const HAS_UNIT = new ParseFailure(
  NO_NUMBER.expected,
  'wrong-type',
  "The field's option text.unit reads a currency or a percent sign.",
);
const LOCAL_BOOLEAN = new ParseFailure(
  NO_BOOLEAN.expected,
  'wrong-type',
  "Excel's words in other languages need a locale.",
);
/** These need no closer look, the second once the file has shown its decimal point. */
const [PLAIN_WHOLE, PLAIN_DECIMAL] = [/^-?\d{1,15}$/, /^-?\d{1,15}(?:\.\d+)?$/];
const TOO_LARGE = new ParseFailure('a number that can be held without rounding');
const NEEDS_LOCALE = new ParseFailure(
  'a number such as 1234.5 (a mark that may group thousands needs a locale)',
  'ambiguous',
);

/**
 * How one file or request spells its numbers, booleans and dates. Make one for each and pass it to `fromText`:
 * it remembers the decimal mark that the file has used so far.
 */
export class TextDialect {
  private readonly locale: LocaleRules | undefined;
  private readonly separator: string | undefined;
  private readonly zone: TimeZone | undefined;
  private readonly exponents: boolean;
  private decimalMark: string | undefined;

  /**
   * @param options.locale A BCP 47 tag. It settles the decimal mark, grouping, and the order of day and month.
   * @param options.separator What stands between values, if anything does. A comma rules out the decimal comma.
   * @param options.timeZone The zone of a time that names none, such as `Europe/Berlin`. Default UTC.
   * @param options.exponents Whether a very small or large number is written as `1e-7`. Default `true`.
   */
  constructor(
    options: { locale?: string; separator?: string; timeZone?: string; exponents?: boolean } = {},
  ) {
    this.exponents = options.exponents ?? true;
    this.locale = options.locale === undefined ? undefined : localeRules(options.locale);
    this.separator = options.separator;
    this.zone = options.timeZone === undefined ? undefined : new TimeZone(options.timeZone);
  }

  /** A number as text that this dialect reads back. */
  formatNumber(value: number): string {
    const text = this.exponents ? String(value) : withoutExponent(value);
    if (this.locale) return text.replace('.', this.locale.decimal);
    return this.separator === ';' && MAYBE_THOUSANDS.test(text) ? `${text}0` : text;
  }

  /** What the clocks of its time zone show at a moment, as a date in UTC. It is for a format that has no zones. */
  clockAt(date: Date): Date {
    return this.zone ? new Date(this.zone.toClock(date.getTime())) : date;
  }

  /** @internal */
  get hasTimeZone(): boolean {
    return this.zone !== undefined;
  }

  /** @internal The number as JavaScript spells it, with all its digits. */
  plainNumber(raw: string): string | ParseFailure {
    const text = raw.trim().replace(/^−/, '-');
    return this.locale ? localToPlain(text, this.locale) : this.toPlain(text);
  }

  /** @internal */
  parseNumber(raw: string): number | ParseFailure {
    if ((this.decimalMark === '.' ? PLAIN_DECIMAL : PLAIN_WHOLE).test(raw)) return Number(raw);
    const plain = this.plainNumber(raw);
    if (plain instanceof ParseFailure && raw.length < 40 && WITH_UNIT.test(raw)) return HAS_UNIT;
    if (plain instanceof ParseFailure) return plain;
    const value = Number(plain);
    if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
    if (Number.isNaN(value)) return NO_NUMBER;
    if (!Number.isFinite(value)) return TOO_LARGE;
    const rounded =
      /^[+-]?\d+$/.test(plain) &&
      plain !== withoutExponent(value) &&
      BigInt(plain) !== BigInt(value);
    return rounded ? TOO_LARGE : value;
  }

  /** @internal */
  parseBoolean(text: string): boolean | ParseFailure {
    const word = text.trim().toLowerCase();
    return (
      BOOLEANS.get(word) ??
      (this.locale ? LOCAL_BOOLEANS.get(word) : undefined) ??
      (LOCAL_BOOLEANS.has(word) ? LOCAL_BOOLEAN : NO_BOOLEAN)
    );
  }

  /** @internal */
  parseDate(text: string, dayOnly: boolean): Date | ParseFailure {
    return parseDate(text.trim(), dayOnly, this.locale, this.zone);
  }

  /** @internal */
  parseDateBy(pattern: DatePattern, raw: string, dayOnly: boolean): Date | ParseFailure {
    const text = raw.trim();
    const time = pattern.parse(text, this.locale?.tag);
    if (time === undefined)
      return startsAsIso(text)
        ? this.parseDate(text, dayOnly)
        : new ParseFailure(`a real date spelled as ${pattern.pattern}`);
    if (dayOnly) return time % DAY === 0 ? new Date(time) : NO_TIME;
    return onClock(time, pattern.hasZone || pattern.isUtc ? undefined : this.zone);
  }

  /** @internal */
  formatDateBy(pattern: DatePattern, date: Date, dayOnly: boolean): string | undefined {
    return pattern.format(date.getTime(), this.locale?.tag, dayOnly ? undefined : this.zone?.name);
  }

  /** @internal A whole number without the locale's grouping. */
  ungroup(text: string): string {
    const plain = this.locale && localToPlain(text.trim(), this.locale);
    return typeof plain === 'string' ? plain : text.trim();
  }

  private toPlain(text: string): string | ParseFailure {
    const [, sign, whole, mark, fraction = '', exponent = ''] = NUMBER.exec(text) ?? [];
    if (!whole && !fraction) return GROUPED.test(text) ? NEEDS_LOCALE : NO_NUMBER;
    if (mark === undefined) return text;
    if (mark === ',' && this.separator === ',') return NEEDS_LOCALE;
    if (this.decimalMark === undefined) {
      if ((mark === ',' || this.separator === ';') && MAYBE_THOUSANDS.test(text))
        return NEEDS_LOCALE;
      this.decimalMark = mark;
    } else if (mark !== this.decimalMark) {
      const expected = `"${this.decimalMark}" as the decimal mark, like the numbers before it (grouping needs a locale)`;
      return new ParseFailure(expected, 'ambiguous');
    }
    return mark === '.' ? text : `${sign}${whole}.${fraction}${exponent}`;
  }
}

function localToPlain(text: string, locale: LocaleRules): string | ParseFailure {
  const [, sign, whole = '', fraction, exponent = ''] = locale.number.exec(text) ?? [];
  if (!whole && !fraction)
    return new ParseFailure(`a number as ${locale.tag} writes it, such as 1234${locale.decimal}5`);
  return `${sign}${whole.replace(/\D/g, '')}${fraction ? `.${fraction}` : ''}${exponent}`;
}

/** A number's shortest digits, written out in full: `1e-7` is `0.0000001`. */
function withoutExponent(value: number): string {
  const text = String(value);
  if (!text.includes('e')) return text;
  const [, sign, first, rest = '', power] = /^(-?)(\d)(?:\.(\d+))?e(.+)$/.exec(text) ?? [];
  const [digits, exponent] = [`${first}${rest}`, Number(power)];
  return exponent < 0
    ? `${sign}0.${'0'.repeat(-exponent - 1)}${digits}`
    : `${sign}${digits.padEnd(exponent + 1, '0')}`;
}
