import contentDisposition from 'content-disposition';
import { formatNameOf } from '#core';

/** The Content-Disposition that has a browser save a body under this name. */
export function formatAttachment(filename: string): string {
  // The round trip through UTF-8 replaces lone surrogates, which can't be percent-encoded.
  const wellFormedName = Buffer.from(filename).toString();
  const safeName = wellFormedName.replace(/[/\\\p{Cc}]/gu, '_');

  // With an ASCII fallback, content-disposition adds `filename*` for Latin-1 names too. Without
  // that, browsers would guess at their encoding.
  const fallback = safeName.replace(/[^ -~]|["%]/gu, '_');
  return contentDisposition(safeName, { fallback });
}

/** The name with a format's extension, unless it has that, or the format has no short name. */
export function withExtension(filename: string, mediaType: string): string {
  // A file of `application/hal+json` is JSON.
  const syntax = /^application\/.*\+(json|xml)$/.exec(mediaType)?.[1];
  const extension = syntax ?? formatNameOf(mediaType);

  const isNeeded = /^\w+$/.test(extension) && !filename.toLowerCase().endsWith(`.${extension}`);
  return isNeeded ? `${filename}.${extension}` : filename;
}
