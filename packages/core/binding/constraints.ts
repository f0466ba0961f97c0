import type { BodyType } from '../declarations/body-type';
import type { Constraints } from '../declarations/constraints';
import { describeValue } from '../problems/describe-value';
import { TEXT_FORMATS } from '../text/formats';
import type { Binder, Binding } from './binding';

type Check = (value: never, binding: Binding) => void;

/** Adds a type's constraints to the binder that makes its values. */
export function withConstraints(
  kind: BodyType['kind'],
  constraints: Constraints,
  binder: Binder,
): Binder {
  const checks = [...valueChecks(constraints), ...lengthChecks(kind, constraints)];
  if (checks.length === 0) return binder;
  const checkAll = checks.reduce((earlier, check) => (value, binding) => {
    earlier(value, binding);
    check(value, binding);
  });
  return (data, binding) => {
    const value = binder(data, binding);
    // A list that was cut short at the hundredth fault has the wrong length.
    if (value !== undefined && !binding.full) checkAll(value as never, binding);
    return value;
  };
}

function* valueChecks(constraints: Constraints): Generator<Check> {
  const { enum: allowed, min, max, integer, pattern, format } = constraints;
  if (allowed) {
    const expected = `one of ${allowed.map(describeValue).join(', ')}`;
    yield (value: string, binding): void => {
      if (!allowed.includes(value)) binding.mismatch(value, expected, 'enum', { allowed });
    };
  }
  if (integer) {
    yield (value: number, binding): void => {
      if (Number.isSafeInteger(value)) return;
      if (!Number.isInteger(value)) binding.mismatch(value, 'a whole number', 'integer');
      else
        binding.add(
          'integer',
          `The number is beyond ±${Number.MAX_SAFE_INTEGER} and would be rounded. Use a smaller one.`,
        );
    };
  }
  if (min !== undefined) {
    yield (value: number, binding): void => {
      if (value < min) binding.mismatch(value, `${min} or more`, 'min', { min });
    };
  }
  if (max !== undefined) {
    yield (value: number, binding): void => {
      if (value > max) binding.mismatch(value, `${max} or less`, 'max', { max });
    };
  }
  const spelling = format && TEXT_FORMATS[format];
  if (spelling) {
    yield (value: string, binding): void => {
      if (!spelling.test(value)) binding.mismatch(value, spelling.expected, 'format', { format });
    };
  }
  if (pattern !== undefined) {
    // With `g` or `y`, a RegExp would start where its last match ended.
    const regExp = new RegExp(
      pattern,
      typeof pattern === 'string' ? 'u' : pattern.flags.replace(/[gy]/g, ''),
    );
    yield (value: string, binding): void => {
      if (!regExp.test(value))
        binding.mismatch(value, `text that matches ${regExp.source}`, 'pattern', { pattern });
    };
  }
}

function* lengthChecks(kind: BodyType['kind'], constraints: Constraints): Generator<Check> {
  const { minLength = 0, maxLength = Infinity } = constraints;
  if (minLength === 0 && maxLength === Infinity) return;
  const unit = kind === 'string' ? 'character' : kind === 'list' ? 'item' : 'byte';
  const count = (length: number): string => `${length} ${unit}${length === 1 ? '' : 's'}`;
  yield (value: string | unknown[], binding): void => {
    // A code point takes one or two UTF-16 units, so most strings need no counting.
    if (value.length >= minLength * 2 - 1 && value.length >= minLength && value.length <= maxLength)
      return;
    const length = typeof value === 'string' ? countCodePoints(value) : value.length;
    if (length < minLength) {
      binding.add('min-length', `Expected at least ${count(minLength)}, but found ${length}.`, {
        minLength,
        length,
      });
    } else if (length > maxLength) {
      binding.add('max-length', `Expected at most ${count(maxLength)}, but found ${length}.`, {
        maxLength,
        length,
      });
    }
  };
}

function countCodePoints(text: string): number {
  let count = 0;
  for (let index = 0; index < text.length; index += (text.codePointAt(index) ?? 0) > 0xffff ? 2 : 1)
    count++;
  return count;
}
