import { encodeName, escapeText, XML_DECLARATION } from '#converters';
import { clip, isObject } from '#internal';
import type { ProblemDocument } from './problem-document';

export type ProblemFormat = 'json' | 'xml';

const MAX_BYTES = 64 * 1024;
/** Escaping makes a character six bytes at most, so the standard members always fit. */
const MAX_STRING_LENGTH = 1000;
const STANDARD_MEMBERS = ['type', 'title', 'status', 'detail', 'instance', 'code'];

/**
 * A problem as text of at most 64 KiB. One that is larger loses the ends of its long strings, then
 * its later faults, and finally all but its standard members.
 */
export function serializeProblem(document: ProblemDocument, format: ProblemFormat): string {
  const serialize = format === 'xml' ? toXmlDocument : JSON.stringify;
  for (const candidate of shrinkStepwise(document)) {
    const text = serialize(candidate);
    if (Buffer.byteLength(text) <= MAX_BYTES) return text;
  }

  const standardEntries = STANDARD_MEMBERS.map((name) => [name, clipStrings(document[name])]);
  return serialize(Object.fromEntries(standardEntries));
}

/** Yields the document itself, and then ever smaller versions of it. */
function* shrinkStepwise(document: ProblemDocument): Generator<ProblemDocument> {
  yield document;

  const clipped = clipStrings(document) as ProblemDocument;
  yield clipped;

  const errors = Array.isArray(clipped.errors) ? clipped.errors : [];
  for (let count = Math.floor(errors.length / 2); count > 0; count = Math.floor(count / 2)) {
    yield { ...clipped, errors: errors.slice(0, count) };
  }
}

function clipStrings(data: unknown): unknown {
  if (typeof data === 'string') return clip(data, MAX_STRING_LENGTH);
  if (!isObject(data)) return data;
  if (Array.isArray(data)) return data.map(clipStrings);
  return Object.fromEntries(Object.entries(data).map(([key, value]) => [key, clipStrings(value)]));
}

/** The XML format of RFC 9457, appendix B, in which a list's items are `<i>` elements. */
function toXmlDocument(document: unknown): string {
  return `${XML_DECLARATION}<problem xmlns="urn:ietf:rfc:7807">${toXmlContent(document)}</problem>`;
}

function toXmlContent(data: unknown): string {
  if (!isObject(data)) return escapeText(String((data as string | null) ?? ''));
  if (Array.isArray(data)) return data.map((item) => toXmlElement('i', item)).join('');
  return Object.entries(data)
    .map(([key, value]) => toXmlElement(key, value))
    .join('');
}

function toXmlElement(key: string, data: unknown): string {
  const name = encodeName(key);
  return `<${name}>${toXmlContent(data)}</${name}>`;
}
