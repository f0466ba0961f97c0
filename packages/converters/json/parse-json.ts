import { ReadError, type BindOptions, type BodyType, type Limits } from '#core/public';
import { quote } from '#internal';
import type { ItemData } from '../imports/data-records';
import { jsonSourceFinder } from '../shared/json-source';
import { lineFinder } from '../shared/line-finder';
import { findSyntaxError } from './find-syntax-error';
import { createJsonLocator } from './locate-in-json';

/** How much of the text at a syntax error its message quotes. */
const EXCERPT_LENGTH = 20;

/** A JSON value's text, and where it starts in the body. */
export interface JsonText {
  readonly text: string;
  readonly line: number;
  /** In characters, counted from 0. */
  readonly position: number;
}

/** Gives the data. For broken JSON it returns, and doesn't throw, a `ReadError` that says where. */
export function parseJson({ text, line, position }: JsonText, limits: Limits): unknown {
  try {
    return JSON.parse(text);
  } catch {
    const { offset, expected } = findSyntaxError(text, limits.depth);
    const found = text.slice(offset, offset + EXCERPT_LENGTH);
    const lineAt = lineFinder(text, line);
    return syntaxError(expected, found, lineAt(offset), position + offset);
  }
}

/** `expected` continues "Expected …". `found` is the text at the error, and empty at the end. */
export function syntaxError(
  expected: string,
  found: string,
  line: number,
  position: number,
): ReadError {
  const actual = found === '' ? 'the JSON ends there' : `found ${quote(found)}`;
  return new ReadError(
    `Expected ${expected} at position ${position}, but ${actual}. Send complete, valid JSON.`,
    { line },
  );
}

/** Parses an item of an import. */
export function parseItem(json: JsonText, limits: Limits): ItemData {
  const { text, line } = json;
  return { line, text, data: parseJson(json, limits), jsonText: jsonSourceFinder(text) };
}

/** Parses and binds a whole body or, with `index`, an item of a stream. */
export function bindJson(json: JsonText, type: BodyType, limits: Limits, index?: number): unknown {
  const data = parseJson(json, limits);
  if (data instanceof ReadError) throw data;

  // The locator scans the text, so it is made only once there is a fault to locate.
  let locator: BindOptions['locate'];
  return type.fromPlain(data, {
    index,
    limits,
    locate: (path) => {
      locator ??= createJsonLocator(json.text, json.line);
      return locator(path);
    },
    jsonText: jsonSourceFinder(json.text),
  });
}
