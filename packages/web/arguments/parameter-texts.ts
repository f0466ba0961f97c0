import { parseCookie } from 'cookie';
import { unescape } from 'node:querystring';
import { itemOf, percentDecode } from '#converters';
import type { BodyType } from '#core';
import type { ParameterDescription } from '../declarations/route-description';
import { splitList } from '../http/headers';
import type { Exchange } from '../request/exchange';

export type Source = ParameterDescription['in'];

/** The texts that a request has for a name. */
export const VALUES: Record<
  Source,
  (exchange: Exchange, name: string, type: BodyType) => string[]
> = {
  path(exchange, name, type) {
    const item = itemOf(type);
    const value = exchange.pathVariables[name] ?? [];
    if (Array.isArray(value)) return item ? value : [value.join('/')];
    if (!item) return [value];
    return item.kind === 'string' ? splitPathValue(value, exchange.target) : value.split(',');
  },
  query(exchange, name, type) {
    const item = itemOf(type);
    const encoded = item
      ? listValues(exchange.encodedQuery, name)
      : (exchange.encodedQuery.get(name) ?? []);
    // An encoded comma belongs to a string. In other values it can only separate.
    const pieces = item
      ? encoded.flatMap((value) => value.split(item.kind === 'string' ? ',' : /,|%2c/i))
      : encoded;
    return pieces.map((piece) => percentDecode(piece));
  },
  header({ request: { headers } }, name, type) {
    const item = itemOf(type);
    const key = name.toLowerCase();
    const values = Object.hasOwn(headers, key) ? [headers[key] ?? []].flat() : [];
    if (item) return values.flatMap(splitList);
    // An HTTP date starts with the day of the week.
    return type.kind === 'date' && !type.text
      ? values.map((value) => value.replace(/^[A-Z][a-z]{2}, /, ''))
      : values;
  },
  cookie({ request }, name, type) {
    const item = itemOf(type);
    const value = parseCookie(request.headers.cookie ?? '')[name]?.replace(/^"(.*)"$/, '$1');
    return value === undefined ? [] : item ? value.split(',') : [value];
  },
};

/** `ids[]=1` and `ids[0]=1`, as axios, jQuery and PHP send a list, are `ids=1`. */
function listValues(query: ReadonlyMap<string, string[]>, name: string): string[] {
  const keys = [...query.keys()].filter(
    (key) => key.startsWith(name) && /^(?:\[\d*\])?$/.test(key.slice(name.length)),
  );
  const position = (key: string): number => Number(key.slice(name.length + 1, -1));
  return keys.sort((a, b) => position(a) - position(b)).flatMap((key) => query.get(key) ?? []);
}

/** The router has decoded the value, so which of its commas were encoded is looked up in the path as it was sent. */
function splitPathValue(value: string, target: string): string[] {
  const segments = target.split('?', 1)[0]?.split('/') ?? [];
  const segment = segments.find((each) => /%2c/i.test(each) && unescape(each).includes(value));
  if (segment === undefined) return value.split(',');
  // The same text, with a slash for each comma that separates and none elsewhere.
  const marks = segment
    .split(',')
    .map((piece) => ' '.repeat(unescape(piece).length))
    .join('/');
  const start = unescape(segment).indexOf(value);
  const own = marks.slice(start, start + value.length);
  return Array.from(own.matchAll(/(?<=^|\/) */g), ({ 0: run, index }) =>
    value.slice(index, index + run.length),
  );
}
