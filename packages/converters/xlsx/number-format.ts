import { format, getFormatInfo } from 'numfmt';
import { findOtherCurrency } from '#internal';

/**
 * The built-in formats, which a file names by id alone (ECMA-376 part 1, §18.8.30). A date or a
 * time is never shown by its format, so its code need only be of the right kind.
 */
// prettier-ignore
const BUILT_IN_CODES: Record<number, string | undefined> = {
  1: '0', 2: '0.00', 3: '#,##0', 4: '#,##0.00', 9: '0%', 10: '0.00%',
  11: '0.00E+00', 12: '# ?/?', 13: '# ??/??',
  18: 'h:mm', 19: 'h:mm', 20: 'h:mm', 21: 'h:mm', 32: 'h:mm', 33: 'h:mm',
  37: '#,##0 ;(#,##0)', 38: '#,##0 ;(#,##0)', 39: '#,##0.00;(#,##0.00)', 40: '#,##0.00;(#,##0.00)',
  45: 'mm:ss', 46: '[h]:mm:ss', 47: 'mm:ss', 48: '##0.0E+0',
};
/** The other ids in these ranges are dates, including those of East Asian and Thai versions. */
const DATE_ID_RANGES = [
  [14, 22],
  [27, 36],
  [50, 58],
  [71, 81],
] as const;

/** Excel's own limit. */
export const MAX_FORMAT_CODE_LENGTH = 255;

/** A spreadsheet keeps only this many digits of a number. */
const SIGNIFICANT_DIGITS = 15;
/** The least whole number that has more digits than a spreadsheet keeps. */
export const MIN_IMPRECISE_INTEGER = 1e15;

const EXPONENT = /e[+-]\d+/i;
/** A number that is shown as `1 3/4`. */
const FRACTION = /(?:(\d{1,15}) +)?(\d{1,15})\/(\d+)/;
/** A format's literals, and its other parts with digits: `[>100]`, and a fraction's `/8`. */
const LITERAL_OR_SYNTAX = /("[^"]*"|[\\_*].|\[\$[^\]]*\]|[1-9])|\[[^\]]*\]|\/ *\d+/g;

/** A cell's number format, which says what its number means and how it is shown. */
export class NumberFormat {
  readonly kind: 'general' | 'number' | 'percent' | 'date' | 'time' | 'duration';
  private readonly otherCurrencies = new Map<string, string | undefined>();
  private codeWithoutOwnDigits: string | undefined;

  /** @param code A format code, such as `#,##0.00`. */
  constructor(readonly code: string) {
    this.kind = kindOf(code);
  }

  static builtIn(id: number): NumberFormat {
    const isDate = DATE_ID_RANGES.some(([first, last]) => id >= first && id <= last);
    const fallbackCode = isDate ? 'yyyy' : 'General';
    return new NumberFormat(BUILT_IN_CODES[id] ?? fallbackCode);
  }

  /** The currency that it shows, if a field's unit is another. */
  currencyOtherThan(unit: string): string | undefined {
    const { otherCurrencies } = this;
    if (!otherCurrencies.has(unit)) otherCurrencies.set(unit, findOtherCurrency(this.code, unit));
    return otherCurrencies.get(unit);
  }

  /**
   * The text that a spreadsheet shows for a number in this format. If that would lose a digit or
   * the sign, it is the plain number instead.
   */
  display(value: number, locale: string | undefined): string {
    if (this.kind === 'general') return formatGeneral(value);

    const isPercent = this.kind === 'percent';
    const plain = formatGeneral(isPercent ? value * 100 : value);
    const shown = render(this.code, value, locale);
    const keepsSign = value >= 0 || showsSign(shown, render(this.code, -value, locale));

    const bareCode = (this.codeWithoutOwnDigits ??= withoutOwnDigits(this.code));
    const shownNumber = bareCode === this.code ? shown : render(bareCode, value, locale);

    const isWrittenOutZero = value === 0 && shown.includes('0');
    if (isWrittenOutZero || (keepsSign && showsAllDigits(shownNumber, plain))) return shown;
    return isPercent ? `${plain}%` : plain;
  }
}

function render(code: string, value: number, locale: string | undefined): string {
  return format(code, value, { locale: locale ?? 'en', throws: false }).trim();
}

/** The 2 of `0.00" m2"` is no digit of the number that it shows. */
function withoutOwnDigits(code: string): string {
  return code.replace(LITERAL_OR_SYNTAX, (part, literal?: string) =>
    literal !== undefined && /\d/.test(literal) ? '" "' : part,
  );
}

/** Whether a negative number has a mark that its opposite lacks: a minus, brackets, `CR`. */
function showsSign(negative: string, positive: string): boolean {
  const marksOf = (text: string): string => text.replace(/[\d\s.,]/g, '');
  return !marksOf(positive).includes(marksOf(negative));
}

function showsAllDigits(shown: string, plain: string): boolean {
  const [, whole = 0, numerator, denominator] = FRACTION.exec(shown) ?? [];
  if (denominator !== undefined) {
    const fraction = Number(whole) + Number(numerator) / Number(denominator);
    if (formatGeneral(fraction) === plain.replace('-', '')) return true;
  }

  const digitsOf = (text: string): string => text.replace(EXPONENT, '').replace(/\D/g, '');
  const significantDigits = digitsOf(plain).replace(/^0+(?=\d)/, '');
  return digitsOf(shown).includes(significantDigits);
}

/** A number as text, without the noise after its 15th digit: `0.1 + 0.2` gives `0.3`. */
export function formatGeneral(value: number): string {
  const rounded = Number.isInteger(value) ? value : Number(value.toPrecision(SIGNIFICANT_DIGITS));
  return String(rounded);
}

function kindOf(code: string): NumberFormat['kind'] {
  if (code.length > MAX_FORMAT_CODE_LENGTH) return 'general';

  switch (getFormatInfo(code).type) {
    case 'date':
    case 'datetime':
      return 'date';
    case 'time':
      // Brackets, as in `[h]:mm`, mark elapsed time, which may exceed 24 hours.
      return /\[(?:h+|m+|s+)\]/i.test(code) ? 'duration' : 'time';
    case 'general':
    case 'text':
    case 'error':
      return 'general';
    case 'percent':
      return 'percent';
    default:
      return 'number';
  }
}
