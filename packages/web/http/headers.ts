import { append } from 'vary';

/** By their names in lower case. */
export type Headers = Record<string, string | string[]>;

export function lowerCased(headers: Readonly<Record<string, string>>): Headers {
  return Object.fromEntries(
    Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]),
  );
}

type HeaderValue = string | number | string[] | undefined;

export function mergeVary(earlier: HeaderValue, ...added: HeaderValue[]): string {
  const names = added.flatMap((value) => splitList(String(value ?? ''))).filter(Boolean);
  return append([earlier ?? []].flat().join(', '), names);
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
