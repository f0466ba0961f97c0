// One binder for each scalar type. Each takes the value itself, as JSON gives it, or its text if
// the binding has a dialect, as for a cell in CSV.
import { types } from 'node:util';
import type { Binder, Binding } from '../binding/binding';
import { SIZE } from '../binding/budget';
import type { ScalarDescription } from '../descriptions/description';
import { formatDay, UNEXPECTED_TIME, parseIsoDate } from '../text/dates';
import { GROUPING_HINT } from '../text/number-hints';
import { ParseFailure } from '../text/parse-failure';
import { findShortenedNumber } from '../text/shortened-numbers';
import { DAY } from '../text/time-of-day';
import { decimalBinder } from './decimal';

/** The digits are limited, since turning them into a `BigInt` takes quadratic time. */
const BIG_INTEGER = /^[+-]?\d{1,4096}$/;

const ISO_DATE_TIME =
  /^[+-]?\d{4,6}-\d\d-\d\d(?:T\d\d(?::?\d\d){0,2}(?:[.,]\d+)?(?<offset>Z|[+-]\d\d(?::?\d\d)?)?)?$/;

/** The digits of a time after its milliseconds: `456` in `10:00:00.123456`. */
const SUB_MILLISECOND_DIGITS = /(?<=:\d\d[.,]\d{3})\d+/;

/** Both the standard alphabet and the one for URLs. */
const BASE64 = /^[\w+/-]*={0,2}$/;

/** The binder that gives data its type. It doesn't check constraints such as `min`. */
export function scalarBinder(type: ScalarDescription): Binder {
  const { format, integer } = type.constraints;
  const dayOnly = format === 'date';

  switch (type.scalar) {
    case 'number':
      return integer ? bindInteger : bindNumber;
    case 'boolean':
      return bindBoolean;
    case 'bigint':
      return bindBigInt;
    case 'bytes':
      return bindBytes;
    case 'date':
      return (data, binding) => {
        binding.budget.spend(SIZE.date);
        return bindDate(data, binding, dayOnly);
      };
    case 'string':
      if (type.decimal) return decimalBinder(type.decimal);
      if (format !== 'date' && format !== 'date-time') return bindString;
      return (data, binding) => bindDateString(data, binding, dayOnly);
  }
}

function bindString(data: unknown, binding: Binding): unknown {
  return typeof data === 'string' ? data : binding.mismatch(data, 'a string');
}

export function bindNumber(data: unknown, binding: Binding): unknown {
  if (typeof data === 'number') {
    return Number.isFinite(data) ? data : binding.mismatch(data, 'a finite number');
  }
  if (typeof data !== 'string') return binding.mismatch(data, 'a number');
  if (!binding.dialect) return binding.mismatch(data, 'a number, without quotes');
  return binding.checkParsed(binding.dialect.parseNumber(data), data);
}

function bindInteger(data: unknown, binding: Binding): unknown {
  const isText = typeof data === 'string' && binding.dialect;
  const shortened = isText ? findShortenedNumber(data, 'a whole number') : undefined;
  if (shortened) return binding.checkParsed(shortened, data);
  return bindNumber(data, binding);
}

function bindBoolean(data: unknown, binding: Binding): unknown {
  if (typeof data === 'boolean') return data;
  if (typeof data !== 'string' || !binding.dialect) return binding.mismatch(data, 'true or false');
  return binding.checkParsed(binding.dialect.parseBoolean(data), data);
}

function bindBigInt(data: unknown, binding: Binding): unknown {
  if (typeof data === 'bigint') return data;
  // `JSON.parse` may have rounded the number, so the digits are taken from the JSON text.
  if (isJsonInteger(data, binding)) return BigInt(binding.jsonText ?? '');

  if (typeof data !== 'string') {
    const hasJsonText = binding.jsonText !== undefined;
    const expected = hasJsonText
      ? 'a whole number, written out in digits'
      : 'a whole number in a string, such as "12"';
    return binding.mismatch(data, expected);
  }

  const digits = binding.dialect ? binding.dialect.ungroup(data) : data;
  if (BIG_INTEGER.test(digits)) return BigInt(digits);

  const hint = binding.dialect ? GROUPING_HINT : undefined;
  const failure = new ParseFailure('a whole number of up to 4,096 digits', 'wrong-type', hint);
  return binding.checkParsed(failure, data);
}

/** Whether the data is a number that the JSON text has in plain digits: `1000`, but not `1e3`. */
export function isJsonInteger(data: unknown, binding: Binding): boolean {
  return typeof data === 'number' && BIG_INTEGER.test(binding.jsonText ?? '');
}

function bindBytes(data: unknown, binding: Binding): unknown {
  if (types.isUint8Array(data)) return data;

  const text = typeof data === 'string' ? data.replace(/[\t\n\r]/g, '').trim() : undefined;
  if (text === undefined || !isBase64(text)) return binding.mismatch(data, 'bytes in base64');

  binding.budget.spend(SIZE.bytes);
  return new Uint8Array(Buffer.from(text, 'base64'));
}

function isBase64(text: string): boolean {
  if (!BASE64.test(text)) return false;

  // Four characters make three bytes. One character left over makes no byte.
  const unpadded = text.replace(/==?$/, '');
  return unpadded.length % 4 !== 1;
}

function bindDate(data: unknown, binding: Binding, dayOnly: boolean): Date | undefined {
  if (types.isDate(data) && !Number.isNaN(data.getTime())) {
    const hasUnwantedTime = dayOnly && data.getTime() % DAY !== 0;
    return hasUnwantedTime ? binding.checkParsed<Date>(UNEXPECTED_TIME, data.toISOString()) : data;
  }
  if (typeof data !== 'string') return binding.mismatch(data, 'a date, such as "2024-01-31"');

  const { dialect } = binding;
  const parsed = dialect ? dialect.parseDate(data, dayOnly) : parseIsoDate(data, dayOnly);
  return binding.checkParsed(parsed, data);
}

/** A string with the format `date` or `date-time` is checked as a date, and given in ISO 8601. */
function bindDateString(data: unknown, binding: Binding, dayOnly: boolean): unknown {
  const date = bindDate(data, binding, dayOnly);
  if (date === undefined) return undefined;
  if (dayOnly) return formatDay(date);
  if (typeof data !== 'string') return date.toISOString();

  // Text that is ISO 8601 already stays as it is, unless the dialect's time zone applies to it.
  const isoMatch = ISO_DATE_TIME.exec(data);
  const needsTimeZone = isoMatch?.groups?.offset === undefined && binding.dialect?.hasTimeZone;
  if (isoMatch && !needsTimeZone) return data;

  // A `Date` holds only milliseconds, so any further digits are copied from the text.
  const extraDigits = SUB_MILLISECOND_DIGITS.exec(data)?.[0] ?? '';
  return date.toISOString().replace('Z', `${extraDigits}Z`);
}
