/** Throws for an option that is not `known`, which would otherwise be ignored. Not every runner checks types. */
export function checkOptions<T extends object>(owner: string, options: T, known: readonly (keyof T & string)[]): void {
  const names = known.join(', ');
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new TypeError(`${owner} takes an object with the options ${names}.`);
  }
  const unknown = Object.keys(options).find((name) => !(known as readonly string[]).includes(name));
  if (unknown !== undefined) throw new TypeError(`${owner} has no option "${unknown}". Its options are ${names}.`);
}
