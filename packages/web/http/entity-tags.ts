import crypto from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { HttpError } from '#core';

// An ETag is a version and, after a semicolon, a media type. So it differs by format, and yet a tag that a client got
// with CSV can guard a PUT of JSON.

export function versionTag(version: string | number, mediaType?: string): string {
  const format = mediaType === undefined ? '' : `;${mediaType.replace(/[^\w/+.=;-]/g, '')}`;
  return `"${encodeVersion(version)}${format}"`;
}

/** Weak, because no handler can check it: only a version can guard a change. */
export function contentTag(content: string | Uint8Array, mediaType: string): string {
  return `W/"${sha1(content)};${mediaType}"`;
}

// `crypto.hash` is several times cheaper for a small body, and came with Node 20.12.
const { hash } = crypto as Partial<typeof crypto>;

function sha1(content: string | Uint8Array): string {
  return hash ? hash('sha1', content, 'base64url') : crypto.createHash('sha1').update(content).digest('base64url');
}

function encodeVersion(version: string | number): string {
  return encodeURIComponent(Buffer.from(String(version)).toString());
}

function tagsIn(header: string): string[] {
  return header.match(/(?:W\/)?"[^"]*"/g) ?? [];
}

/** RFC 9110 §13.1.2, which compares weakly. */
export function isNotModified({ 'if-none-match': header }: IncomingHttpHeaders, tag: string): boolean {
  if (header === undefined) return false;
  const opaque = (each: string): string => each.replace(/^W\//, '');
  return header.trim() === '*' || tagsIn(header).some((each) => opaque(each) === opaque(tag));
}

/** RFC 9110 §13.1.1 and §13.1.2. For a safe method, If-None-Match leads to a 304 later instead. */
export function checkPreconditions(
  headers: IncomingHttpHeaders,
  safe: boolean,
  version: string | number | undefined,
): void {
  const names = (header: string, weakToo: boolean): boolean => {
    if (version === undefined) return false;
    const versionOf = (tag: string): string | undefined =>
      (weakToo ? /^(?:W\/)?"([^;"]*)/ : /^"([^;"]*)/).exec(tag)?.[1];
    return header.trim() === '*' || tagsIn(header).some((tag) => versionOf(tag) === encodeVersion(version));
  };
  const { 'if-match': match, 'if-none-match': noneMatch } = headers;
  if (match !== undefined && !names(match, false)) {
    throw new HttpError(
      412,
      'The resource is no longer the version that If-Match names. Get it again, and redo the change.',
    );
  }
  if (noneMatch !== undefined && !safe && names(noneMatch, true)) {
    throw new HttpError(412, 'The resource exists in a version that If-None-Match rules out.');
  }
}
