import { ReadError, type BindOptions, type BodyType, type Limits } from '#core/public';
import { quote } from '#internal';
import { jsonSourceFinder } from '../shared/json-source';
import { lineFinder } from '../shared/line-finder';
import { findSyntaxError } from './find-syntax-error';
import { locateInJson } from './locate-in-json';

/** A JSON value's text, and where it starts in the body. */
export interface JsonText {
  readonly text: string;
  readonly line: number;
  readonly position: number;
}

/** Gives the data or, for broken JSON, the error that says where. */
export function parseJson({ text, line, position }: JsonText, limits: Limits): unknown {
  try {
    return JSON.parse(text);
  } catch {
    const { offset, expected } = findSyntaxError(text, limits.depth);
    const found = text.slice(offset, offset + 20);
    return syntaxError(expected, found, lineFinder(text, line)(offset), position + offset);
  }
}

export function syntaxError(
  expected: string,
  found: string,
  line: number,
  position: number,
): ReadError {
  const what = found === '' ? 'the JSON ends there' : `found ${quote(found)}`;
  return new ReadError(
    `Expected ${expected} at position ${position}, but ${what}. Send complete, valid JSON.`,
    {
      line,
    },
  );
}

/** Parses and binds a whole body or, with `index`, an item of a stream. */
export function bindJson(json: JsonText, type: BodyType, limits: Limits, index?: number): unknown {
  const data = parseJson(json, limits);
  if (data instanceof ReadError) throw data;
  let locate: BindOptions['locate'];
  return type.fromPlain(data, {
    index,
    limits,
    locate: (path) => (locate ??= locateInJson(json.text, json.line))(path),
    jsonText: jsonSourceFinder(json.text),
  });
}
