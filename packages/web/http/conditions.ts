// RFC 9110 §13. A condition on tags overrules the one on dates beside it.
import type { IncomingHttpHeaders } from 'node:http';
import { HttpError } from '#core';
import { isOfVersion, tagsIn } from './entity-tags';

/** For a safe method. Tags are compared weakly. */
export function isNotModified(
  headers: IncomingHttpHeaders,
  tag: string | undefined,
  lastModified: Date | undefined,
): boolean {
  const { 'if-none-match': noneMatch, 'if-modified-since': since } = headers;
  if (noneMatch === undefined) return changedSince(since, lastModified) === false;
  if (tag === undefined) return false;
  const opaque = (each: string): string => each.replace(/^W\//, '');
  return noneMatch.trim() === '*' || tagsIn(noneMatch).some((each) => opaque(each) === opaque(tag));
}

/** Throws a 412. For a safe method, If-None-Match leads to a 304 later instead. */
export function checkPreconditions(
  headers: IncomingHttpHeaders,
  safe: boolean,
  version: string | number | undefined,
  lastModified?: Date,
): void {
  const names = (header: string, weakToo: boolean): boolean => {
    if (header.trim() === '*') return version !== undefined || lastModified !== undefined;
    return (
      version !== undefined &&
      tagsIn(header).some((tag) => (weakToo || !tag.startsWith('W/')) && isOfVersion(tag, version))
    );
  };
  const { 'if-match': match, 'if-none-match': noneMatch } = headers;
  if (match !== undefined && !names(match, false)) {
    throw new HttpError(
      412,
      'The resource is no longer the version that If-Match names. Get it again, and redo the change.',
    );
  }
  checkUnmodified(headers, lastModified);
  if (noneMatch !== undefined && !safe && names(noneMatch, true)) {
    throw new HttpError(412, 'The resource exists in a version that If-None-Match rules out.');
  }
}

export function checkUnmodified(
  headers: IncomingHttpHeaders,
  lastModified: Date | undefined,
): void {
  if (
    headers['if-match'] !== undefined ||
    !changedSince(headers['if-unmodified-since'], lastModified)
  )
    return;
  throw new HttpError(
    412,
    'The resource has changed since the date in If-Unmodified-Since. Get it again.',
  );
}

/** §8.8.2.1: no change lies in the future. */
export function formatLastModified(date: Date): string {
  return new Date(Math.min(date.getTime(), Date.now())).toUTCString();
}

/** The three spellings of §5.6.7. The last names no zone. */
const HTTP_DATE =
  /^(?:[A-Z][a-z]+, \d\d[ -][A-Z][a-z]{2}[ -](?:\d\d){1,2} [\d:]{8} GMT|([A-Z][a-z]{2} [A-Z][a-z]{2} [ \d]\d [\d:]{8} \d{4}))$/;

/** Undefined where either date is missing or invalid. An HTTP date has whole seconds. */
function changedSince(
  header: string | undefined,
  lastModified: Date | undefined,
): boolean | undefined {
  if (header === undefined || lastModified === undefined) return undefined;
  const match = HTTP_DATE.exec(header);
  const since = match ? Date.parse(match[1] ? `${header} GMT` : header) : NaN;
  return Number.isNaN(since) ? undefined : Math.floor(lastModified.getTime() / 1000) * 1000 > since;
}
