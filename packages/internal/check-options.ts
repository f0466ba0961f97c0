import { isDictionary, withoutUndefined, type Dictionary } from './objects';

/** Throws for an option that is not `known`, or that is `required` and empty. Not every runner checks types. */
export function checkOptions<T extends object>(
  owner: string,
  options: T,
  known: readonly (keyof T & string)[],
  required: readonly (keyof T & string)[] = [],
): void {
  const names = known.join(', ');
  if (!isDictionary(options)) throw new TypeError(`${owner} takes an object with the options ${names}.`);
  const unknown = Object.keys(options).find((name) => !(known as readonly string[]).includes(name));
  if (unknown !== undefined) throw new TypeError(`${owner} has no option "${unknown}". Its options are ${names}.`);
  const missing = required.find((name) => ![options[name]].flat().some(Boolean));
  if (missing !== undefined) throw new TypeError(`${owner} needs the option "${missing}".`);
}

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
