import { randomUUID } from 'node:crypto';

/** As `JSON.stringify`, with each `bigint` as a number of all its digits. */
export function stringifyBigInts(plain: unknown, indent?: number): string {
  // Node 20 has no JSON.rawJSON, so they pass as strings under a mark that no data can foresee.
  const mark = randomUUID();
  const text = JSON.stringify(
    plain,
    (_, value: unknown) => (typeof value === 'bigint' ? `${mark}${value}` : value),
    indent,
  );
  const [start = '', ...rest] = text.split(`"${mark}`);
  return start + rest.map((piece) => piece.replace('"', '')).join('');
}
