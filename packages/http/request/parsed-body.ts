import { types } from 'node:util';
import { tableSchemaOf } from '#converters';
import type { ChosenReader } from '#core';
import { isDictionary } from '#internal';

/**
 * Binds and validates a body that earlier middleware has already read, such as `express.json()`.
 *
 * @param parsed What that left in `request.body`: bytes, text or data.
 */
export function bindParsedBody(parsed: unknown, chosen: ChosenReader): unknown {
  if (parsed === undefined) {
    throw new Error('Earlier middleware has read the body, and left nothing in request.body.');
  }

  const { reader, contentType } = chosen;
  if (types.isUint8Array(parsed)) return reader.read(contentType, { chunks: [parsed] });

  const { type, limits } = reader;
  const isJson = /[/+]json$/.test(contentType.essence);
  // Where a JSON string is expected, a string is the parsed value, and not text still to parse.
  const expectsJsonString = isJson && type.kind === 'string';
  if (typeof parsed === 'string' && !expectsJsonString) return readText(parsed, chosen);

  // A form is encoded again for its converter, which knows checkboxes, dotted names and lists of
  // one.
  if (contentType.essence === 'application/x-www-form-urlencoded' && type.kind === 'model') {
    const fieldNames = tableSchemaOf(type).columns.flatMap(({ names }) => names);
    const form = new URLSearchParams(toFormFields(parsed, '', fieldNames));
    return readText(form.toString(), chosen);
  }

  // An import binds its items one by one.
  if (reader.adaptedStream && isJson && Array.isArray(parsed)) {
    return reader.adaptedStream.open(type, limits, { kind: 'parsed', items: parsed });
  }

  const value = isJson ? type.fromPlain(parsed, { limits }) : type.fromText(parsed, { limits });
  return reader.finish(value);
}

/** The text is already decoded, so the charset that the request named no longer applies. */
function readText(text: string, { reader, contentType }: ChosenReader): unknown {
  const { essence, parameters } = contentType;
  const utf8ContentType = { essence, parameters: { ...parameters, charset: 'utf-8' } };
  return reader.read(utf8ContentType, { chunks: [Buffer.from(text)] });
}

/**
 * Flattens data into a form's fields: `{ author: { name: 'Ann' } }` gives `author.name=Ann`. An
 * object whose name is among `fieldNames` stays one field, as JSON.
 */
function toFormFields(
  data: unknown,
  name: string,
  fieldNames: readonly string[],
): [string, string][] {
  if (isDictionary(data) && !fieldNames.includes(name)) {
    const prefix = name === '' ? '' : `${name}.`;
    return Object.entries(data).flatMap(([key, value]) =>
      toFormFields(value, prefix + key, fieldNames),
    );
  }

  const values = [data].flat();
  return values.map((value) => [name, typeof value === 'string' ? value : JSON.stringify(value)]);
}
