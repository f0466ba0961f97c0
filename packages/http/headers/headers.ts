/** A response's headers, by their names in lower case. */
export type ResponseHeaders = Record<string, string | string[]>;

/** A header as `response.getHeader` returns it. */
type HeaderValue = string | number | string[] | undefined;

/** A quoted string, a run of text with no quote or comma, or any other single character. */
const LIST_TOKEN = /"(?:[^"\\]|\\.)*"|[^",]+|./g;

export function toResponseHeaders(headers: Readonly<Record<string, string>>): ResponseHeaders {
  return Object.fromEntries(
    Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]),
  );
}

/**
 * Joins several values of `Vary` into one, with each name once and in its last spelling. It is for
 * values that the app wrote: the `vary` package throws for a malformed name, and would keep our
 * spelling over the handler's.
 */
export function mergeVary(...values: HeaderValue[]): string {
  const names = values.flatMap((value) => splitList(String(value ?? ''))).filter(Boolean);
  const byLowerCase = new Map(names.map((name) => [name.toLowerCase(), name]));
  return byLowerCase.has('*') ? '*' : [...byLowerCase.values()].join(', ');
}

/** Splits a header at its commas, except those in a quoted string: `a, "b,c"` has two members. */
export function splitList(value: string): string[] {
  const members: string[] = [];
  let current = '';
  for (const [token] of value.matchAll(LIST_TOKEN)) {
    if (token === ',') {
      members.push(current.trim());
      current = '';
    } else {
      current += token;
    }
  }
  members.push(current.trim());
  return members;
}
