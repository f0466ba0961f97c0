// Reads and writes a `decimal`: a scalar whose value is a string such as `-1204.50`.
import type { Binder, Binding } from '../binding/binding';
import { SIZE } from '../binding/budget';
import { UnwritableError, type PlainWriter } from '../binding/writing';
import type { DecimalRules } from '../declarations/body-type';
import { compareDecimals, NOT_A_DECIMAL, toDecimal } from '../text/decimals';
import { ParseFailure } from '../text/parse-failure';
import { findShortenedNumber } from '../text/shortened-numbers';
import type { TextDialect } from '../text/text-dialect';

/** Any number of up to this many digits comes back from a double as it went in. */
const DOUBLE_DIGITS = 15;

const MAY_BE_ROUNDED = new ParseFailure(
  'a decimal number in a string',
  'wrong-type',
  'As a number, it may have been rounded already. Put it in quotes.',
);

const ROUND_REMEDY = 'Round it first.';
const ROUND_CELL_REMEDY = 'Round it in the workbook, with ROUND. A format only hides decimals.';

/** Gives the data in its canonical form. It doesn't check `min`, `max` or `enum`. */
export function decimalBinder({ scale }: DecimalRules): Binder {
  return (data, binding) => {
    const source = sourceOf(data, binding);
    const numeral = toNumeral(source, scale, binding);
    const remedy = binding.dialect?.hasNumberCells ? ROUND_CELL_REMEDY : ROUND_REMEDY;
    const decimal = numeral instanceof ParseFailure ? numeral : toDecimal(numeral, scale, remedy);
    if (decimal === NOT_A_DECIMAL) return binding.mismatch(data, NOT_A_DECIMAL.expected);
    if (decimal instanceof ParseFailure) return binding.checkParsed(decimal, source);
    if (decimal === data) return data;

    // A number's source stays in the heap too. An exponent or a scale can make a short text long.
    const sourceSize = source === data ? 0 : SIZE.slot + SIZE.string;
    binding.budget.spend(sourceSize + SIZE.string + decimal.length);
    return inOnePiece(decimal);
  };
}

/** V8 keeps a string that was sliced, padded or joined as a tree of parts, many times its size. */
function inOnePiece(decimal: string): string {
  return Buffer.from(decimal, 'latin1').toString('latin1');
}

/** Wraps a decimal's binder, so that its values are compared exactly with its constraints. */
export function withDecimalConstraints(rules: DecimalRules, bind: Binder): Binder {
  const { min, max, enum: allowed } = rules;
  if (min === undefined && max === undefined && !allowed) return bind;

  return (data, binding) => {
    const value = bind(data, binding);
    if (typeof value !== 'string') return value;

    if (min !== undefined && compareDecimals(value, min) < 0) {
      return binding.mismatch(value, `${min} or more`, 'min', { min });
    }
    if (max !== undefined && compareDecimals(value, max) > 0) {
      return binding.mismatch(value, `${max} or less`, 'max', { max });
    }
    if (!allowed) return value;

    const match = allowed.find((candidate) => compareDecimals(value, candidate) === 0);
    return match ?? binding.mismatch(value, `one of ${allowed.join(', ')}`, 'enum', { allowed });
  };
}

export function decimalWriter({ scale }: DecimalRules): PlainWriter {
  return (value, { dialect, wrapDecimal }) => {
    const decimal = typeof value === 'string' ? toDecimal(value, scale) : NOT_A_DECIMAL;
    if (decimal instanceof ParseFailure) throw unwritable(value, decimal);

    if (wrapDecimal) return wrapDecimal(decimal);
    return dialect ? dialect.formatNumeral(decimal) : decimal;
  };
}

/**
 * The dialect in which the decimal being bound is written. There is none for what a user's
 * `text.parse` gave, nor inside a cell that holds JSON: there `1.250` is the same in every locale.
 */
export function dialectOfDecimal(binding: Binding): TextDialect | undefined {
  if (!binding.dialect || binding.isInUserValue) return undefined;
  return binding.decimalText === undefined ? binding.dialect : undefined;
}

/** `JSON.parse` may have rounded a number, so its digits are taken from the JSON text. */
function sourceOf(data: unknown, binding: Binding): unknown {
  const isParsedNumber = typeof data === 'number' && !binding.isInUserValue;
  return isParsedNumber ? (binding.decimalText ?? data) : data;
}

/** The data as text in JavaScript's notation. */
function toNumeral(
  data: unknown,
  scale: number | undefined,
  binding: Binding,
): string | ParseFailure {
  if (typeof data === 'bigint') return String(data);

  const dialect = dialectOfDecimal(binding);
  if (typeof data === 'string') {
    return dialect ? (findShortenedNumber(data) ?? dialect.normalizeNumber(data)) : data;
  }
  if (typeof data !== 'number' || !Number.isFinite(data)) return NOT_A_DECIMAL;

  const shortened = Number(data.toPrecision(DOUBLE_DIGITS));
  if (dialect) {
    // A text format has no other numbers than a workbook's. One that was parsed needs its source.
    const isExactCell = dialect.hasNumberCells && Math.abs(data) < 10 ** DOUBLE_DIGITS;
    return isExactCell ? String(shortened) : MAY_BE_ROUNDED;
  }

  const isTooCoarse = Math.abs(data) >= 10 ** (DOUBLE_DIGITS - (scale ?? 0));
  return shortened !== data || isTooCoarse ? MAY_BE_ROUNDED : String(data);
}

/** The message leaves a string out, as `wrongType` does, since it may be a secret. */
function unwritable(value: unknown, { expected }: ParseFailure): UnwritableError {
  if (typeof value !== 'string') {
    return UnwritableError.wrongType(
      { name: "a decimal, which is a string such as '19.90'" },
      value,
    );
  }
  return new UnwritableError(`its string is not ${expected}. A decimal is never rounded.`);
}
