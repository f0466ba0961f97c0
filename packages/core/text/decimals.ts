// Exact decimal numbers, which are worked on as text so that no digit passes through a double.
import { scaleOf } from '#internal';
import { ParseFailure } from './parse-failure';

/** The limit on each side of the point. Without it, `1e999999999` would fill the heap. */
export const MAX_DECIMAL_DIGITS = 1000;

/** JavaScript's notation. It captures the sign, whole part, fraction and exponent. */
const NOTATION = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/;

/** For the fast path: what `toDecimal` gives, apart from a negative zero and very long numbers. */
const CANONICAL = /^(?:0|-?[1-9]\d{0,99})(?:\.\d{1,100})?$/;

export const NOT_A_DECIMAL = new ParseFailure('a decimal number, such as "1234.50"');
const TOO_MANY_DIGITS = new ParseFailure(
  'a number of up to 1,000 digits before the point, and as many after it',
);

/** Whether the text is a number as JavaScript writes or reads one, with any number of digits. */
export function isNumeral(text: string): boolean {
  return NOTATION.test(text);
}

/**
 * A number in its canonical form, such as `-1204.50`: with no exponent, plus sign, leading zeros or
 * negative zero. It has `scale` decimals or, without a scale, as many as the text has.
 *
 * @param roundingRemedy The remedy to name if the number has too many decimals.
 */
export function toDecimal(
  text: string,
  scale?: number,
  roundingRemedy?: string,
): string | ParseFailure {
  const isCanonical = CANONICAL.test(text) && (scale === undefined || scaleOf(text) === scale);
  if (isCanonical) return text;

  const [, sign, whole, fraction = '', exponent = '0'] = NOTATION.exec(text) ?? [];
  if (whole === undefined) return NOT_A_DECIMAL;

  // The number is `digits` with the point `places` from their end.
  const digits = `${whole}${fraction}`.replace(/^0+/, '');
  const places = fraction.length - Number(exponent);
  const newScale = scale ?? Math.max(places, 0);
  if (newScale > MAX_DECIMAL_DIGITS) return TOO_MANY_DIGITS;
  if (digits === '') return withPoint('0', newScale);
  if (digits.length - places > MAX_DECIMAL_DIGITS) return TOO_MANY_DIGITS;

  const length = Math.max(digits.length - places + newScale, 0);
  const wouldBeRounded = /[1-9]/.test(digits.slice(length));
  if (wouldBeRounded) return ParseFailure.withRemedy(describeScale(newScale), roundingRemedy);

  const unsigned = withPoint(digits.slice(0, length).padEnd(length, '0'), newScale);
  return sign === '-' ? `-${unsigned}` : unsigned;
}

/** Compares two canonical decimals, as a function for `sort` does. */
export function compareDecimals(first: string, second: string): number {
  const isNegative = first.startsWith('-');
  if (isNegative !== second.startsWith('-')) return isNegative ? -1 : 1;

  const order = pointOf(first) - pointOf(second) || compareAligned(first, second);
  return isNegative ? -order : order;
}

/** Compares two decimals that have the same sign, and their points in the same place. */
function compareAligned(first: string, second: string): number {
  const length = Math.max(first.length, second.length);
  const left = first.replace('.', '').padEnd(length, '0');
  const right = second.replace('.', '').padEnd(length, '0');
  if (left === right) return 0;
  return left < right ? -1 : 1;
}

/** The offset of the point, or of where it would stand. */
function pointOf(decimal: string): number {
  const point = decimal.indexOf('.');
  return point < 0 ? decimal.length : point;
}

function withPoint(digits: string, scale: number): string {
  if (scale === 0) return digits;

  const padded = digits.padStart(scale + 1, '0');
  return `${padded.slice(0, -scale)}.${padded.slice(-scale)}`;
}

function describeScale(scale: number): string {
  if (scale === 0) return 'a whole number';
  return `a number with at most ${scale} ${scale === 1 ? 'decimal' : 'decimals'}`;
}
