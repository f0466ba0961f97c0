import { parseCookie } from 'cookie';
import { isUtf8 } from 'node:buffer';
import { unescape } from 'node:querystring';
import { holdsText, itemOf, percentDecode } from '#converters';
import type { BodyType, TextDialect } from '#core';
import { splitList } from '#http';
import type { ParameterDescription } from '../declarations/route-description';
import type { ExpressExchange } from '../request/express-exchange';

export type ParameterSource = ParameterDescription['in'];

/**
 * Finds the texts that a request has for a name, decoded. If the type is a list, they are split
 * into its items. The result is empty if the request lacks the name.
 */
type ValueReader = (
  exchange: ExpressExchange,
  name: string,
  type: BodyType,
  dialect: TextDialect,
) => string[];

export const VALUE_READERS: Record<ParameterSource, ValueReader> = {
  path: readPathVariable,
  query: readQueryParameter,
  header: readHeader,
  cookie: readCookie,
};

/** What may follow a list's name in a query: nothing, `[]`, or an index such as `[0]`. */
const LIST_SUFFIX = /^(?:\[\d*\])?$/;

/** The day of the week with which an HTTP date starts: `Sun, 06 Nov 1994 08:49:37 GMT`. */
const WEEKDAY_PREFIX = /^[A-Z][a-z]{2}, /;

/** What separates amounts that have commas of their own. Node joins a repeated header with it. */
const COMMA_AND_SPACE = /,\s+/;

/** Whether the type is a list of decimals such as `1,50`, which a comma alone must not split. */
function hasCommaInItems(type: BodyType, dialect: TextDialect): boolean {
  return itemOf(type)?.decimal !== undefined && dialect.hasCommaInNumbers;
}

function readPathVariable(
  exchange: ExpressExchange,
  name: string,
  type: BodyType,
  dialect: TextDialect,
): string[] {
  const itemType = itemOf(type);
  const value = exchange.pathVariables[name] ?? [];

  // Express gives a wildcard's value as a list of segments.
  if (Array.isArray(value)) return itemType ? value : [value.join('/')];
  if (!itemType) return [value];
  if (hasCommaInItems(type, dialect)) return value.split(COMMA_AND_SPACE);
  if (holdsText(itemType)) return splitAtUnencodedCommas(value, exchange.targetPath);
  return value.split(',');
}

function readQueryParameter(
  { encodedQuery }: ExpressExchange,
  name: string,
  type: BodyType,
  dialect: TextDialect,
): string[] {
  const itemType = itemOf(type);
  if (!itemType) return (encodedQuery.get(name) ?? []).map((value) => percentDecode(value));

  const encodedValues = encodedListValuesOf(encodedQuery, name);
  if (hasCommaInItems(type, dialect)) {
    return encodedValues.flatMap((value) => percentDecode(value).split(COMMA_AND_SPACE));
  }

  // In a string, an encoded comma is part of the value. In other types it can only be a separator.
  const separator = holdsText(itemType) ? ',' : /,|%2c/i;
  const encodedItems = encodedValues.flatMap((value) => value.split(separator));
  return encodedItems.map((item) => percentDecode(item));
}

function readHeader(
  { request }: ExpressExchange,
  name: string,
  type: BodyType,
  dialect: TextDialect,
): string[] {
  const { headers } = request;
  const key = name.toLowerCase();
  const received = Object.hasOwn(headers, key) ? [headers[key] ?? []].flat() : [];
  const values = key === 'last-event-id' ? received.map(decodeEventId) : received;
  if (hasCommaInItems(type, dialect))
    return values.flatMap((value) => value.split(COMMA_AND_SPACE));
  if (itemOf(type)) return values.flatMap(splitList);

  const mayBeHttpDate = type.kind === 'date' && !type.text;
  return mayBeHttpDate ? values.map((value) => value.replace(WEEKDAY_PREFIX, '')) : values;
}

/** EventSource sends an id in UTF-8, and Node reads every header as Latin-1. */
function decodeEventId(value: string): string {
  const bytes = Buffer.from(value, 'latin1');
  const isRawUtf8 = bytes.toString('latin1') === value && isUtf8(bytes);
  return isRawUtf8 ? bytes.toString() : value;
}

function readCookie(
  { request }: ExpressExchange,
  name: string,
  type: BodyType,
  dialect: TextDialect,
): string[] {
  const cookies = parseCookie(request.headers.cookie ?? '');
  // A cookie's value may stand in double quotes (RFC 6265 §4.1.1).
  const value = cookies[name]?.replace(/^"(.*)"$/, '$1');
  if (value === undefined) return [];
  if (hasCommaInItems(type, dialect)) return value.split(COMMA_AND_SPACE);
  return itemOf(type) ? value.split(',') : [value];
}

/**
 * The values of a list in a query, still percent-encoded. A list may come as `ids=1&ids=2` or
 * `ids=1,2`, and as `ids[]=1` or `ids[0]=1`, which axios, jQuery and PHP send.
 */
function encodedListValuesOf(query: ReadonlyMap<string, string[]>, name: string): string[] {
  const keys = [...query.keys()].filter(
    (key) => key.startsWith(name) && LIST_SUFFIX.test(key.slice(name.length)),
  );
  const indexInBrackets = (key: string): number => Number(key.slice(name.length + 1, -1));
  keys.sort((a, b) => indexInBrackets(a) - indexInBrackets(b));
  return keys.flatMap((key) => query.get(key) ?? []);
}

/**
 * Splits a path variable so that `a%2Cb,c` gives `a,b` and `c`. Express has already decoded the
 * value, so the request's target must tell which of its commas were encoded.
 */
function splitAtUnencodedCommas(value: string, targetPath: string): string[] {
  const segments = targetPath.split('/');
  const encodedSegment = segments.find(
    (segment) => /%2c/i.test(segment) && unescape(segment).includes(value),
  );
  if (encodedSegment === undefined) return value.split(',');

  // The mask is as long as the decoded segment. It has a comma for each separator, and an x for
  // every other character: `a%2Cb,c` gives `xxx,x`.
  const segmentMask = encodedSegment
    .split(',')
    .map((item) => 'x'.repeat(unescape(item).length))
    .join(',');

  // The variable may be only a part of its segment, as in `{tags}.csv`.
  const valueStart = unescape(encodedSegment).indexOf(value);
  const valueMask = segmentMask.slice(valueStart, valueStart + value.length);

  const itemMatches = valueMask.matchAll(/(?<=^|,)x*/g);
  return Array.from(itemMatches, (item) => value.slice(item.index, item.index + item[0].length));
}
