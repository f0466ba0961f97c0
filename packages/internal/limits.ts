import { checkOptions } from './check-options';
import { withoutUndefined, type Dictionary } from './objects';

/** How many faults a problem lists. Reading stops once that many are found. */
export const MAX_FAULTS = 100;

/** The default `items` limit is the `body` limit divided by this. */
export const BYTES_PER_ITEM = 10;

/** From this delay on, Node runs a timer at once. */
export const TIMER_OVERFLOW_MS = 2 ** 31;

/** Merges `overrides` over `base`. Throws for a limit that is unknown or no positive number. */
export function overrideLimits<T extends object>(base: T, overrides: Partial<T> | undefined): T {
  const defined = withoutUndefined<object>(overrides ?? {}) as Dictionary;
  checkOptions('limits', defined, Object.keys(base));

  for (const [name, value] of Object.entries(defined)) {
    const isPositive = typeof value === 'number' && value > 0;
    if (!isPositive) {
      throw new RangeError(`limits.${name} must be a number above 0, not ${JSON.stringify(value)}`);
    }
  }
  return { ...base, ...defined };
}
