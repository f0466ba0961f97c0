// XML's characters, names and references. Section numbers are those of XML 1.0.
/* eslint-disable no-control-regex, no-misleading-character-class -- XML 1.0's character classes */
import { inSlices } from '../shared/in-slices';

export const XML_NAMESPACE = 'http://www.w3.org/XML/1998/namespace';
export const XSI_NAMESPACE = 'http://www.w3.org/2001/XMLSchema-instance';

// The characters of a name (§2.3), without the colon, which is reserved for namespace prefixes.
const NAME_START_CHARS =
  'A-Z_a-z\\xC0-\\xD6\\xD8-\\xF6\\xF8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u200C\\u200D' +
  '\\u2070-\\u218F\\u2C00-\\u2FEF\\u3001-\\uD7FF\\uF900-\\uFDCF\\uFDF0-\\uFFFD';
const NAME_CHARS = `${NAME_START_CHARS}\\-.0-9\\xB7\\u0300-\\u036F\\u203F\\u2040`;
const SURROGATES = '\\uD800-\\uDB7F\\uDC00-\\uDFFF';

/** The source of a pattern for a name, with or without a prefix. */
export const NAME_SOURCE = `[:${NAME_START_CHARS}${SURROGATES}][:${NAME_CHARS}${SURROGATES}]*`;

/** What §2.2 forbids, apart from lone surrogates, which strict decoding has already refused. */
export const FORBIDDEN_CHAR = /[\0-\x08\x0B\x0C\x0E-\x1F\uFFFE\uFFFF]/;

const CHARS_TO_ENCODE_IN_NAME = new RegExp(
  [
    `^[^${NAME_START_CHARS}]`,
    `[^${NAME_CHARS}]`,
    // An underscore that would be read back as the start of an encoded character.
    '_(?=x(?:[\\dA-F]{4}|_))',
    // The first letter of `xmlns`, which is a reserved name.
    '^x(?=mlns$)',
    // Valid in a name, but fast-xml-parser takes these two for white space.
    '[\\u1680\\uFEFF]',
  ].join('|'),
  'g',
);
const ENCODED_CHARS = /_x([\dA-F]{4})_/g;
const ENCODED_EMPTY_NAME = '_x_';

const CHAR_TO_ESCAPE_IN_TEXT = /[&<>\r\0-\x08\x0B\x0C\x0E-\x1F\uFFFE\uFFFF]/;
const CHARS_TO_ESCAPE_IN_TEXT = new RegExp(CHAR_TO_ESCAPE_IN_TEXT, 'g');
const CHARS_TO_ESCAPE_IN_ATTRIBUTE = /[&<>"\0-\x1F\uFFFE\uFFFF]/g;
const REPLACEMENT_CHAR = '\uFFFD';
const ESCAPES: Record<string, string | undefined> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\t': '&#9;',
  '\n': '&#10;',
  '\r': '&#13;',
};
const PREDEFINED_ENTITIES: Record<string, string | undefined> = {
  amp: '&',
  lt: '<',
  gt: '>',
  quot: '"',
  apos: "'",
};

const MAX_CODE_POINT = 0x10ffff;
const MAX_NAME_LENGTH_IN_MESSAGE = 40;

export function escapeText(text: string): string {
  if (!CHAR_TO_ESCAPE_IN_TEXT.test(text)) return text;
  return text.replace(CHARS_TO_ESCAPE_IN_TEXT, escapeChar);
}

export function escapeAttribute(text: string): string {
  return text.replace(CHARS_TO_ESCAPE_IN_ATTRIBUTE, escapeChar);
}

/** A character that XML forbids has no escape, so it is replaced. */
function escapeChar(char: string): string {
  return ESCAPES[char] ?? REPLACEMENT_CHAR;
}

/**
 * The character that a reference stands for, if XML defines and allows one. `name` is the text
 * between `&` and `;`, such as `amp`, `#38` or `#x26`.
 */
export function resolveReference(name: string): string | undefined {
  if (!name.startsWith('#')) {
    return Object.hasOwn(PREDEFINED_ENTITIES, name) ? PREDEFINED_ENTITIES[name] : undefined;
  }
  if (!/^#(?:\d+|x[\da-fA-F]+)$/.test(name)) return undefined;

  // With a zero in front, `Number` reads both forms: `038` and `0x26`.
  const codePoint = Number(`0${name.slice(1)}`);
  const isSurrogate = codePoint >= 0xd800 && codePoint <= 0xdfff;
  if (isSurrogate || codePoint > MAX_CODE_POINT) return undefined;

  const char = String.fromCodePoint(codePoint);
  return FORBIDDEN_CHAR.test(char) ? undefined : char;
}

export function decodeReferences(text: string): string {
  return text.includes('&') ? inSlices(text, decodeSlice, '&') : text;
}

function decodeSlice(slice: string): string {
  return slice.replace(/&([^;]+);/g, (match, name: string) => resolveReference(name) ?? match);
}

/** Turns each tab and line break into a space, as §3.3.3 demands for an attribute's value. */
export function normalizeWhitespace(text: string): string {
  return inSlices(text, (slice) => slice.split(/[\t\n]/).join(' '));
}

/** Makes a valid name of any key, as SQL/XML and .NET do: `unit price` is `unit_x0020_price`. */
export function encodeName(key: string): string {
  // Many parsers refuse or drop an element of this name.
  if (key === '__proto__') return '_x005F__proto__';
  if (key === '') return ENCODED_EMPTY_NAME;
  return key.replace(CHARS_TO_ENCODE_IN_NAME, encodeChar);
}

function encodeChar(char: string): string {
  const hex = char.charCodeAt(0).toString(16).toUpperCase();
  return `_x${hex.padStart(4, '0')}_`;
}

/** The reverse of `encodeName`. */
export function decodeName(name: string): string {
  if (!name.includes('_x')) return name;
  if (name === ENCODED_EMPTY_NAME) return '';
  return name.replace(ENCODED_CHARS, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
}

/** The part of an element's name that an error message shows. A client's name may be any length. */
export function shortenName(name: string): string {
  return name.slice(0, MAX_NAME_LENGTH_IN_MESSAGE);
}

export function isBlank(text: string): boolean {
  return text === '' || text.trim() === '';
}
