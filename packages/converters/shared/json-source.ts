import { getOwn } from '#internal';
import { inSlices } from './in-slices';

const BACKSLASH = 92;
/** An escape, a quote or a number. Escapes are matched so that `\"` isn't taken for a quote. */
const TOKEN = /\\.|"|-?\d[\d.eE+-]*/g;

/**
 * Makes a function that gives the source text of the number at a path, with the digits that
 * `JSON.parse` rounds away. Its first call parses the JSON again, with each number in quotes.
 */
export function jsonSourceFinder(
  json: string,
): (path: readonly (string | number)[]) => string | undefined {
  let data: unknown;
  return (path) => {
    data ??= parseWithNumbersAsStrings(json);
    const value = path.reduce(getOwn, data);
    return typeof value === 'string' ? value : undefined;
  };
}

/** Gives `false` for broken JSON: after `undefined`, the caller would parse it at every call. */
function parseWithNumbersAsStrings(json: string): unknown {
  try {
    return JSON.parse(quoteNumbers(json));
  } catch {
    return false;
  }
}

function quoteNumbers(json: string): string {
  let inString = false;
  const quoteIfNumber = (token: string): string => {
    if (token === '"') {
      inString = !inString;
      return token;
    }
    return inString ? token : `"${token}"`;
  };
  return inSlices(json, (slice) => slice.replace(TOKEN, quoteIfNumber), ',');
}

/** The offset of the quote that ends a JSON string, or the text's length if none does. */
export function findClosingQuote(text: string, openingQuote: number): number {
  let quote = text.indexOf('"', openingQuote + 1);
  while (quote >= 0 && isEscaped(text, quote)) quote = text.indexOf('"', quote + 1);
  return quote < 0 ? text.length : quote;
}

/** A character is escaped if an odd number of backslashes stands before it. */
function isEscaped(text: string, offset: number): boolean {
  let backslashes = 0;
  while (text.charCodeAt(offset - backslashes - 1) === BACKSLASH) backslashes++;
  return backslashes % 2 === 1;
}
