import { isDictionary } from './objects';

/** Throws for an option that is not `known`, or that is `required` and empty. Not every runner checks types. */
export function checkOptions<T extends object>(
  owner: string,
  options: T,
  known: readonly (keyof T & string)[],
  required: readonly (keyof T & string)[] = [],
): void {
  const names = known.join(', ');
  if (!isDictionary(options))
    throw new TypeError(`${owner} takes an object with the options ${names}.`);
  const unknown = Object.keys(options).find((name) => !(known as readonly string[]).includes(name));
  if (unknown !== undefined)
    throw new TypeError(`${owner} has no option "${unknown}". Its options are ${names}.`);
  const missing = required.find((name) => ![options[name]].flat().some(Boolean));
  if (missing !== undefined) throw new TypeError(`${owner} needs the option "${missing}".`);
}
