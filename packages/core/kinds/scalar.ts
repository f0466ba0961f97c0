import { types } from 'node:util';
import { Binding, type Binder } from '../binding/binding';
import { SIZE } from '../binding/budget';
import { withConstraints } from '../binding/constraints';
import { Unwritable } from '../binding/writing';
import type { ScalarDescription } from '../descriptions/description';
import { DAY, formatDay, NO_TIME, parseIsoDate } from '../text/dates';
import { ParseFailure } from '../text/parse-failure';
import type { Kind } from './kind';

/** Turning digits into a BigInt takes quadratic time. */
const BIG_INTEGER = /^[+-]?\d{1,4096}$/;
const ISO_MOMENT =
  /^[+-]?\d{4,6}-\d\d-\d\d(?:T\d\d(?::?\d\d){0,2}(?:[.,]\d+)?(?<offset>Z|[+-]\d\d(?::?\d\d)?)?)?$/;
const BASE64 = /^[\w+/-]*={0,2}$/;

export const scalar: Kind<ScalarDescription> = {
  binder: (type) => withConstraints(type.scalar, type.constraints, valueBinder(type)),

  coercer(type) {
    const bind = valueBinder(type);
    const alwaysText = type.scalar === 'date' || type.scalar === 'bigint';
    return (data, binding) => {
      const isWire =
        typeof data === 'string'
          ? alwaysText || binding.dialect
          : type.scalar === 'bigint' && isWholeNumber(data, binding);
      if (!isWire) return data;
      return binding.dialect ? bind(data, binding) : binding.bindDeferringFaults(bind, data);
    };
  },

  writer(type) {
    const refuse = (value: unknown): never => Unwritable.mismatch(type, value);
    switch (type.scalar) {
      case 'string':
        return (value) => (typeof value === 'string' ? value : refuse(value));
      case 'number':
        return (value) => (Number.isFinite(value) ? value : refuse(value));
      case 'boolean':
        return (value) => (typeof value === 'boolean' ? value : refuse(value));
      case 'bigint':
        return (value, { keepBigInts }) =>
          typeof value !== 'bigint' ? refuse(value) : keepBigInts ? value : value.toString();
      case 'bytes':
        return (value) => (types.isUint8Array(value) ? base64(value) : refuse(value));
      case 'date': {
        const day = type.constraints.format === 'date';
        return (value, { keepDates }) => {
          if (!types.isDate(value) || Number.isNaN(value.getTime())) return refuse(value);
          if (keepDates) return day ? new Date(Math.floor(value.getTime() / DAY) * DAY) : value;
          return day ? formatDay(value) : value.toISOString();
        };
      }
    }
  },

  fits(type, data, { binding }) {
    if (binding?.options.jsonText && Number.isInteger(data) && type.scalar === 'bigint')
      return true;
    const value = binding ? tryToRead(type, data, binding) : data;
    if (type.scalar === 'bigint') return typeof value === 'bigint';
    return (
      (type.scalar === 'date' ? types.isDate(value) : typeof value === type.scalar) &&
      (type.allowed?.includes(value) ?? true) &&
      (type.isWithinBounds?.(value) ?? true)
    );
  },
};

/** Whether text is just what the value that it reads as would be written as. */
export function isSpelledAsWritten(
  type: ScalarDescription,
  text: string,
  binding: Binding,
): boolean {
  const value = tryToRead(type, text, binding);
  if (typeof value === 'number') return binding.dialect?.formatNumber(value) === text;
  return (types.isDate(value) ? value.toISOString() : String(value)) === text;
}

function tryToRead(type: ScalarDescription, data: unknown, { dialect }: Binding): unknown {
  return valueBinder(type)(data, new Binding({}, dialect));
}

function valueBinder(type: ScalarDescription): Binder {
  const { format } = type.constraints;
  switch (type.scalar) {
    case 'number':
      return type.constraints.integer ? bindInteger : bindNumber;
    case 'boolean':
      return bindBoolean;
    case 'bigint':
      return bindBigInt;
    case 'bytes':
      return bindBytes;
    case 'date':
      return (data, binding) => {
        binding.budget.spend(SIZE.date);
        return bindDate(data, binding, format === 'date');
      };
    default:
      return format === 'date' || format === 'date-time'
        ? (data, binding) => bindDateString(data, binding, format === 'date')
        : bindString;
  }
}

function bindString(data: unknown, binding: Binding): unknown {
  return typeof data === 'string' ? data : binding.mismatch(data, 'a string');
}

export function bindNumber(data: unknown, binding: Binding): unknown {
  if (typeof data === 'number')
    return Number.isFinite(data) ? data : binding.mismatch(data, 'a finite number');
  if (typeof data === 'string' && binding.dialect)
    return binding.accept(binding.dialect.parseNumber(data), data);
  return binding.mismatch(data, typeof data === 'string' ? 'a number, without quotes' : 'a number');
}

/** Excel shows a long number with six digits at most, and saves what it shows. */
const SHORTENED = /^\s*-?\d(?:[.,]\d{1,5})?E\+(?:1[1-9]|[2-9]\d)\s*$/;

function bindInteger(data: unknown, binding: Binding): unknown {
  if (typeof data !== 'string' || !binding.dialect || !SHORTENED.test(data))
    return bindNumber(data, binding);
  const hint =
    'A spreadsheet has shortened it. Format the column as a number or as text, and export it again.';
  return binding.accept(
    new ParseFailure('a whole number with all its digits', 'wrong-type', hint),
    data,
  );
}

function bindBoolean(data: unknown, binding: Binding): unknown {
  if (typeof data === 'boolean') return data;
  if (typeof data === 'string' && binding.dialect)
    return binding.accept(binding.dialect.parseBoolean(data), data);
  return binding.mismatch(data, 'true or false');
}

function bindBigInt(data: unknown, binding: Binding): unknown {
  if (typeof data === 'bigint') return data;
  if (isWholeNumber(data, binding)) return BigInt(jsonTextOf(binding));
  if (typeof data !== 'string') {
    return binding.mismatch(
      data,
      binding.options.jsonText?.(binding.path) !== undefined
        ? 'a whole number, written out in digits'
        : 'a whole number in a string, such as "12"',
    );
  }
  const digits = binding.dialect ? binding.dialect.ungroup(data) : data;
  if (BIG_INTEGER.test(digits)) return BigInt(digits);
  return binding.mismatch(
    data,
    `a whole number of up to 4,096 digits${binding.dialect ? ' (grouping needs a locale)' : ''}`,
  );
}

/** Whether the data is a number that its source spells with digits alone. The number itself may have been rounded. */
function isWholeNumber(data: unknown, binding: Binding): boolean {
  return typeof data === 'number' && BIG_INTEGER.test(jsonTextOf(binding));
}

function jsonTextOf({ options, path }: Binding): string {
  return options.jsonText?.(path) ?? '';
}

function bindBytes(data: unknown, binding: Binding): unknown {
  if (types.isUint8Array(data)) return data;
  const text = typeof data === 'string' ? data.replace(/[\t\n\r]/g, '').trim() : undefined;
  if (text === undefined || !BASE64.test(text) || text.replace(/==?$/, '').length % 4 === 1) {
    return binding.mismatch(data, 'bytes in base64');
  }
  binding.budget.spend(SIZE.bytes);
  return new Uint8Array(Buffer.from(text, 'base64'));
}

function bindDate(data: unknown, binding: Binding, day: boolean): Date | undefined {
  if (types.isDate(data) && !Number.isNaN(data.getTime())) {
    return day && data.getTime() % DAY !== 0
      ? binding.accept<Date>(NO_TIME, data.toISOString())
      : data;
  }
  if (typeof data !== 'string') return binding.mismatch(data, 'a date, such as "2024-01-31"');
  return binding.accept(
    binding.dialect ? binding.dialect.parseDate(data, day) : parseIsoDate(data, day),
    data,
  );
}

/** A string with a `format` is checked as a date, and reaches the handler in ISO 8601. */
function bindDateString(data: unknown, binding: Binding, day: boolean): unknown {
  const date = bindDate(data, binding, day);
  if (date === undefined) return undefined;
  if (day) return formatDay(date);
  if (typeof data !== 'string') return date.toISOString();
  const iso = ISO_MOMENT.exec(data);
  if (iso && (iso.groups?.offset !== undefined || !binding.dialect?.hasTimeZone)) return data;
  // A Date has only milliseconds.
  const [finerDigits = ''] = /(?<=:\d\d[.,]\d{3})\d+/.exec(data) ?? [];
  return date.toISOString().replace('Z', `${finerDigits}Z`);
}

export function base64(bytes: ArrayBufferView): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString('base64');
}
