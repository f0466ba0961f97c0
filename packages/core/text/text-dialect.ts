import { parseDate } from './dates';
import { localeRules, type LocaleRules } from './locale';
import { Unreadable } from './unreadable';

const NUMBER = /^([+-]?)(\d*)(?:([.,])(\d*))?([eE][+-]?\d+)?$/;
/** `1,234` is a little over one in Berlin, and over a thousand in Boston. */
const MAYBE_THOUSANDS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = /^[+-]?\d{1,3}(?:[,.'’\s]\d{2,3}){1,8}(?:[.,]\d+)?$/;
const BOOLEANS = new Map(Object.entries({ true: true, yes: true, 1: true, false: false, no: false, 0: false }));

const NO_NUMBER = new Unreadable('a number, such as 1234.5');
const NO_BOOLEAN = new Unreadable('true or false (or yes/no, 1/0)');
const TOO_LARGE = new Unreadable('a number that can be held without rounding');
const NEEDS_LOCALE = new Unreadable(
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
  private decimalMark: string | undefined;

  /**
   * @param options.locale A BCP 47 tag. It settles the decimal mark, grouping, and the order of day and month.
   * @param options.separator What stands between values, if anything does. A comma rules out the decimal comma.
   */
  constructor(options: { locale?: string; separator?: string } = {}) {
    this.locale = options.locale === undefined ? undefined : localeRules(options.locale);
    this.separator = options.separator;
  }

  /** A number as text that this dialect reads back. */
  formatNumber(value: number): string {
    const text = String(value);
    if (this.locale) return text.replace('.', this.locale.decimal);
    return this.separator === ';' && MAYBE_THOUSANDS.test(text) ? `${text}0` : text;
  }

  /** @internal */
  parseNumber(raw: string): number | Unreadable {
    const text = raw.trim().replace(/^−/, '-');
    const plain = this.locale ? localToPlain(text, this.locale) : this.toPlain(text);
    if (plain instanceof Unreadable) return plain;
    const value = Number(plain);
    if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
    if (Number.isNaN(value)) return NO_NUMBER;
    if (!Number.isFinite(value)) return TOO_LARGE;
    const rounded = /^[+-]?\d+$/.test(plain) && plain !== String(value) && BigInt(plain) !== BigInt(value);
    return rounded ? TOO_LARGE : value;
  }

  /** @internal */
  parseBoolean(text: string): boolean | Unreadable {
    return BOOLEANS.get(text.trim().toLowerCase()) ?? NO_BOOLEAN;
  }

  /** @internal */
  parseDate(text: string, dayOnly: boolean): Date | Unreadable {
    return parseDate(text.trim(), dayOnly, this.locale);
  }

  /** @internal A whole number without the locale's grouping. */
  ungroup(text: string): string {
    const plain = this.locale && localToPlain(text.trim(), this.locale);
    return typeof plain === 'string' ? plain : text.trim();
  }

  private toPlain(text: string): string | Unreadable {
    const [, sign, whole, mark, fraction = '', exponent = ''] = NUMBER.exec(text) ?? [];
    if (!whole && !fraction) return GROUPED.test(text) ? NEEDS_LOCALE : NO_NUMBER;
    if (mark === undefined) return text;
    if (mark === ',' && this.separator === ',') return NEEDS_LOCALE;
    if (this.decimalMark === undefined) {
      if ((mark === ',' || this.separator === ';') && MAYBE_THOUSANDS.test(text)) return NEEDS_LOCALE;
      this.decimalMark = mark;
    } else if (mark !== this.decimalMark) {
      const expected = `"${this.decimalMark}" as the decimal mark, like the numbers before it (grouping needs a locale)`;
      return new Unreadable(expected, 'ambiguous');
    }
    return mark === '.' ? text : `${sign}${whole}.${fraction}${exponent}`;
  }
}

function localToPlain(text: string, locale: LocaleRules): string | Unreadable {
  const [, sign, whole = '', fraction, exponent = ''] = locale.number.exec(text) ?? [];
  if (!whole && !fraction) return new Unreadable(`a number as ${locale.tag} writes it, such as 1234${locale.decimal}5`);
  return `${sign}${whole.replace(/\D/g, '')}${fraction ? `.${fraction}` : ''}${exponent}`;
}
