import { checkOptions } from './check-options';
import { withoutUndefined, type Dictionary } from './objects';

/** How many faults a problem lists, and so after how many reading stops. */
export const MAX_FAULTS = 100;

/** By default, a body may have one item for each so many bytes of its size limit. */
export const BYTES_PER_ITEM = 10;

/** The `base` limits, with those that are `given` in their places. Throws for one that is unknown or no positive number. */
export function overrideLimits<T extends object>(base: T, given: Partial<T> | undefined): T {
  const overrides = withoutUndefined<object>(given ?? {}) as Dictionary;
  checkOptions('limits', overrides, Object.keys(base));
  for (const [name, value] of Object.entries(overrides)) {
    if (typeof value !== 'number' || !(value > 0))
      throw new RangeError(`limits.${name} must be a number above 0, not ${JSON.stringify(value)}`);
  }
  return { ...base, ...overrides };
}
