/** A misspelled option would leave something unguarded, and not every runner checks types. */
export function checkKeys(
  owner: string,
  options: object,
  known: readonly string[],
  needed: readonly string[] = [],
): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options))
    throw new TypeError(`${owner} takes an object with the options ${known.join(', ')}.`);
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined)
    throw new TypeError(`${owner} has no option "${unknown}"; its options are ${known.join(', ')}.`);
  const missing = needed.find((key) => [Reflect.get(options, key) as unknown].flat().every((each) => !each));
  if (missing !== undefined) throw new TypeError(`${owner} needs the option "${missing}".`);
}
