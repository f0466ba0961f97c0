/* eslint-disable no-control-regex, no-misleading-character-class -- these are XML 1.0's own character classes */
import { inSlices } from '../shared/in-slices';

// §2.3, without the colon, which belongs to namespaces.
const START =
  'A-Z_a-z\\xC0-\\xD6\\xD8-\\xF6\\xF8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u200C\\u200D\\u2070-\\u218F\\u2C00-\\u2FEF\\u3001-\\uD7FF\\uF900-\\uFDCF\\uFDF0-\\uFFFD';
const FOLLOWING = `${START}\\-.0-9\\xB7\\u0300-\\u036F\\u203F\\u2040`;
const SURROGATES = '\\uD800-\\uDB7F\\uDC00-\\uDFFF';

/** The source of a pattern for a name. */
export const NAME = `[:${START}${SURROGATES}][:${FOLLOWING}${SURROGATES}]*`;
/** §2.2. Strict decoding has already kept out lone surrogates. */
export const FORBIDDEN = /[\0-\x08\x0B\x0C\x0E-\x1F\uFFFE\uFFFF]/;
export const XML_NAMESPACE = 'http://www.w3.org/XML/1998/namespace';
export const SCHEMA_INSTANCE = 'http://www.w3.org/2001/XMLSchema-instance';

// The last two are name characters that the parser takes for space.
const NOT_IN_NAME = new RegExp(
  `^[^${START}]|[^${FOLLOWING}]|_(?=x(?:[\\dA-F]{4}|_))|^x(?=mlns$)|[\\u1680\\uFEFF]`,
  'g',
);
const IN_TEXT = /[&<>\r\0-\x08\x0B\x0C\x0E-\x1F\uFFFE\uFFFF]/;
const IN_ATTRIBUTE = /[&<>"\0-\x1F\uFFFE\uFFFF]/g;
const ALL_IN_TEXT = new RegExp(IN_TEXT, 'g');
const ESCAPES: Record<string, string | undefined> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\t': '&#9;',
  '\n': '&#10;',
  '\r': '&#13;',
};
const ENTITIES: Record<string, string | undefined> = {
  amp: '&',
  lt: '<',
  gt: '>',
  quot: '"',
  apos: "'",
};

const escape = (char: string): string => ESCAPES[char] ?? '\uFFFD';

export function escapeText(text: string): string {
  return IN_TEXT.test(text) ? text.replace(ALL_IN_TEXT, escape) : text;
}

export function escapeAttribute(text: string): string {
  return text.replace(IN_ATTRIBUTE, escape);
}

/** The character for what stands between `&` and `;`, if XML defines and allows one. */
export function resolveReference(name: string): string | undefined {
  if (!name.startsWith('#')) return Object.hasOwn(ENTITIES, name) ? ENTITIES[name] : undefined;
  const code = /^#(?:\d+|x[\da-fA-F]+)$/.test(name) ? Number(`0${name.slice(1)}`) : NaN;
  if (!(code <= 0x10ffff) || (code >= 0xd800 && code <= 0xdfff)) return undefined;
  const char = String.fromCodePoint(code);
  return FORBIDDEN.test(char) ? undefined : char;
}

export function decodeReferences(text: string): string {
  return text.includes('&') ? inSlices(text, decodeSlice, '&') : text;
}

function decodeSlice(text: string): string {
  return text.replace(/&([^;]+);/g, (all, name: string) => resolveReference(name) ?? all);
}

/** §3.3.3: a literal tab or line break in a tag is a space. */
export function withSpaces(text: string): string {
  return inSlices(text, (slice) => slice.split(/[\t\n]/).join(' '));
}

/** Any key as an element's name: `unit price` becomes `unit_x0020_price`, as in SQL/XML and .NET. */
export function encodeName(key: string): string {
  // Many parsers refuse or drop an element of this name.
  if (key === '__proto__') return '_x005F__proto__';
  return key === ''
    ? '_x_'
    : key.replace(
        NOT_IN_NAME,
        (char) => `_x${char.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`,
      );
}

export function decodeName(name: string): string {
  if (!name.includes('_x')) return name;
  return name === '_x_'
    ? ''
    : name.replace(/_x([\dA-F]{4})_/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
}

export function isBlank(text: string): boolean {
  return text === '' || text.trim() === '';
}
