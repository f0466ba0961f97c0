import { isDictionary } from './objects';

/**
 * Throws for an option that is not `known`, or that is `required` and empty. The compiler can't be
 * relied on for this, since JavaScript users and runners such as tsx check no types.
 *
 * @param owner What takes the options, as the message names it: `CsvConverter`.
 */
export function checkOptions<T extends object>(
  owner: string,
  options: T,
  known: readonly (keyof T & string)[],
  required: readonly (keyof T & string)[] = [],
): void {
  const knownNames: readonly string[] = known;
  const knownList = known.join(', ');
  if (!isDictionary(options)) {
    throw new TypeError(`${owner} takes an object with the options ${knownList}.`);
  }

  const unknown = Object.keys(options).find((name) => !knownNames.includes(name));
  if (unknown !== undefined) {
    throw new TypeError(`${owner} has no option "${unknown}". Its options are ${knownList}.`);
  }

  const missing = required.find((name) => isEmpty(options[name]));
  if (missing !== undefined) throw new TypeError(`${owner} needs the option "${missing}".`);
}

/** A falsy value is empty, and so is a list of nothing else, such as `[]` or `['']`. */
function isEmpty(value: unknown): boolean {
  return Array.isArray(value) ? !value.some(Boolean) : !value;
}
