// Conditional requests (RFC 9110 §13). A condition on entity tags overrules its counterpart on
// dates: If-Match overrules If-Unmodified-Since, and If-None-Match overrules If-Modified-Since.
import type { IncomingHttpHeaders } from 'node:http';
import { HttpError } from '#core';
import { isTagOfVersion, isWeakMatch, isWeakTag, parseTags } from './entity-tags';

/** `Sun, 06 Nov 1994 08:49:37 GMT`, or the obsolete `Sunday, 06-Nov-94 08:49:37 GMT` (§5.6.7). */
const GMT_DATE = /^[A-Z][a-z]+, \d\d[ -][A-Z][a-z]{2}[ -](?:\d\d){1,2} [\d:]{8} GMT$/;
/** The obsolete `Sun Nov  6 08:49:37 1994`, which is in GMT without saying so. */
const ASCTIME_DATE = /^[A-Z][a-z]{2} [A-Z][a-z]{2} [ \d]\d [\d:]{8} \d{4}$/;

/** Whether a GET or HEAD request is to be answered with a 304. */
export function isNotModified(
  headers: IncomingHttpHeaders,
  tag: string | undefined,
  lastModified: Date | undefined,
): boolean {
  const ifNoneMatch = headers['if-none-match'];
  if (ifNoneMatch === undefined) {
    return isModifiedSince(headers['if-modified-since'], lastModified) === false;
  }

  if (tag === undefined) return false;
  if (ifNoneMatch.trim() === '*') return true;
  return parseTags(ifNoneMatch).some((clientTag) => isWeakMatch(clientTag, tag));
}

/**
 * Throws a 412 where If-Match, If-Unmodified-Since or If-None-Match fails. For a safe method,
 * If-None-Match is not checked here: it leads to a 304 when the response is sent.
 */
export function checkPreconditions(
  headers: IncomingHttpHeaders,
  isSafeMethod: boolean,
  version: string | number | undefined,
  lastModified?: Date,
): void {
  const matches = (header: string, comparison: 'strong' | 'weak'): boolean => {
    // `*` matches any resource that exists.
    if (header.trim() === '*') return version !== undefined || lastModified !== undefined;
    if (version === undefined) return false;
    return parseTags(header).some((tag) => {
      if (comparison === 'strong' && isWeakTag(tag)) return false;
      return isTagOfVersion(tag, version);
    });
  };

  const ifMatch = headers['if-match'];
  if (ifMatch !== undefined && !matches(ifMatch, 'strong')) {
    throw new HttpError(
      412,
      'The resource is no longer the version that If-Match names. ' +
        'Get it again, and redo the change.',
    );
  }

  checkUnmodifiedSince(headers, lastModified);

  const ifNoneMatch = headers['if-none-match'];
  if (ifNoneMatch !== undefined && !isSafeMethod && matches(ifNoneMatch, 'weak')) {
    throw new HttpError(412, 'The resource exists in a version that If-None-Match rules out.');
  }
}

/** Throws a 412 where If-Unmodified-Since fails. */
export function checkUnmodifiedSince(
  headers: IncomingHttpHeaders,
  lastModified: Date | undefined,
): void {
  if (headers['if-match'] !== undefined) return;
  if (isModifiedSince(headers['if-unmodified-since'], lastModified)) {
    throw new HttpError(
      412,
      'The resource has changed since the date in If-Unmodified-Since. Get it again.',
    );
  }
}

/** A Last-Modified header may not lie in the future (§8.8.2.1), so a later date becomes now. */
export function formatLastModified(date: Date): string {
  return new Date(Math.min(date.getTime(), Date.now())).toUTCString();
}

/** Undefined where either date is missing, or the header's is invalid. */
function isModifiedSince(
  header: string | undefined,
  lastModified: Date | undefined,
): boolean | undefined {
  if (header === undefined || lastModified === undefined) return undefined;
  const since = parseHttpDate(header);
  if (Number.isNaN(since)) return undefined;

  // An HTTP date has whole seconds.
  const modifiedAt = Math.floor(lastModified.getTime() / 1000) * 1000;
  return modifiedAt > since;
}

/** The time in milliseconds, or NaN. `Date.parse` alone would accept much that is no HTTP date. */
function parseHttpDate(text: string): number {
  if (GMT_DATE.test(text)) return Date.parse(text);
  if (ASCTIME_DATE.test(text)) return Date.parse(`${text} GMT`);
  return NaN;
}
