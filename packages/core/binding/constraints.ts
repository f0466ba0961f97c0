import type { BodyType } from '../declarations/body-type';
import type { Constraints } from '../declarations/constraints';
import { describeValue } from '../problems/describe-value';
import { STRING_FORMATS } from '../text/string-formats';
import type { Binder, Binding } from './binding';

/** Adds a fault if a bound value breaks one constraint. */
type Check<T = never> = (value: T, binding: Binding) => void;

/** Wraps a binder, so that its values are checked against constraints such as `min`. */
export function withConstraints(
  kind: BodyType['kind'],
  constraints: Constraints,
  bind: Binder,
): Binder {
  const checks = checksOf(kind, constraints);
  if (checks.length === 0) return bind;

  const checkAll = checks.reduce(chainChecks);
  return (data, binding) => {
    const value = bind(data, binding);
    // Binding stops at the last fault that is reported, which leaves a list with a wrong length.
    const isComplete = value !== undefined && !binding.hasMaxFaults;
    if (isComplete) checkAll(value as never, binding);
    return value;
  };
}

function checksOf(kind: BodyType['kind'], constraints: Constraints): Check[] {
  const { enum: allowed, integer, min, max, format, pattern } = constraints;
  const { minLength = 0, maxLength = Infinity } = constraints;

  const checks: Check[] = [];
  if (allowed) checks.push(enumCheck(allowed));
  if (integer) checks.push(checkInteger);
  if (min !== undefined) checks.push(minCheck(min));
  if (max !== undefined) checks.push(maxCheck(max));
  if (format) checks.push(...formatChecks(format));
  if (pattern !== undefined) checks.push(patternCheck(pattern));
  if (minLength !== 0 || maxLength !== Infinity) {
    checks.push(lengthCheck(lengthUnitOf(kind), minLength, maxLength));
  }
  return checks;
}

function chainChecks(first: Check, second: Check): Check {
  return (value, binding) => {
    first(value, binding);
    second(value, binding);
  };
}

function enumCheck(allowed: readonly unknown[]): Check<unknown> {
  const expected = `one of ${allowed.map(describeValue).join(', ')}`;
  return (value, binding) => {
    if (!allowed.includes(value)) binding.mismatch(value, expected, 'enum', { allowed });
  };
}

function checkInteger(value: number, binding: Binding): void {
  if (Number.isSafeInteger(value)) return;

  if (Number.isInteger(value)) {
    binding.add(
      'integer',
      `The number is beyond ±${Number.MAX_SAFE_INTEGER} and would be rounded. Use a smaller one.`,
    );
  } else {
    binding.mismatch(value, 'a whole number', 'integer');
  }
}

function minCheck(min: NonNullable<Constraints['min']>): Check<number> {
  return (value, binding) => {
    if (value < min) binding.mismatch(value, `${min} or more`, 'min', { min });
  };
}

function maxCheck(max: NonNullable<Constraints['max']>): Check<number> {
  return (value, binding) => {
    if (value > max) binding.mismatch(value, `${max} or less`, 'max', { max });
  };
}

/** There is no check for `date` and `date-time`, which the scalar's binder parses itself. */
function formatChecks(format: NonNullable<Constraints['format']>): Check<string>[] {
  const rule = STRING_FORMATS[format];
  if (!rule) return [];

  const check: Check<string> = (value, binding) => {
    if (!rule.test(value)) binding.mismatch(value, rule.expected, 'format', { format });
  };
  return [check];
}

function patternCheck(pattern: string | RegExp): Check<string> {
  // With the flag `g` or `y`, a RegExp would start where its last match ended.
  const flags = typeof pattern === 'string' ? 'u' : pattern.flags.replace(/[gy]/g, '');
  const regExp = new RegExp(pattern, flags);
  const expected = `text that matches ${regExp.source}`;
  return (value, binding) => {
    if (!regExp.test(value)) binding.mismatch(value, expected, 'pattern', { pattern });
  };
}

function lengthCheck(
  unit: string,
  minLength: number,
  maxLength: number,
): Check<string | unknown[]> {
  const withUnit = (length: number): string => `${length} ${unit}${length === 1 ? '' : 's'}`;
  // A string's length counts code points. Each takes one or two UTF-16 units, so a string with at
  // least this many units is long enough, and needs no counting.
  const surelyLongEnough = Math.max(minLength, minLength * 2 - 1);

  return (value, binding) => {
    if (value.length >= surelyLongEnough && value.length <= maxLength) return;

    const length = typeof value === 'string' ? countCodePoints(value) : value.length;
    if (length < minLength) {
      const message = `Expected at least ${withUnit(minLength)}, but found ${length}.`;
      binding.add('min-length', message, { minLength, length });
    } else if (length > maxLength) {
      const message = `Expected at most ${withUnit(maxLength)}, but found ${length}.`;
      binding.add('max-length', message, { maxLength, length });
    }
  };
}

function lengthUnitOf(kind: BodyType['kind']): string {
  if (kind === 'string') return 'character';
  return kind === 'list' ? 'item' : 'byte';
}

function countCodePoints(text: string): number {
  let count = 0;
  let index = 0;
  while (index < text.length) {
    const isSurrogatePair = (text.codePointAt(index) ?? 0) > 0xffff;
    index += isSurrogatePair ? 2 : 1;
    count++;
  }
  return count;
}
