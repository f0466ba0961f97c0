/** By their names in lower case. */
export type Headers = Record<string, string | string[]>;

export function lowerCased(headers: Readonly<Record<string, string>>): Headers {
  return Object.fromEntries(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]));
}

export function mergeVary(...values: (string | number | string[] | undefined)[]): string {
  const names = values.flatMap((value) => String(value ?? '').split(',')).map((name) => name.trim());
  const unique = new Map(names.filter(Boolean).map((name) => [name.toLowerCase(), name]));
  return unique.has('*') ? '*' : [...unique.values()].join(', ');
}

/** The members of a header's list. A comma in a quoted string, as in an entity tag, separates nothing. */
export function splitList(value: string): string[] {
  const members = [''];
  for (const [token] of value.matchAll(/"(?:[^"\\]|\\.)*"|[^",]+|./g)) {
    if (token === ',') members.push('');
    else members.push(`${members.pop() ?? ''}${token}`);
  }
  return members.map((member) => member.trim());
}
