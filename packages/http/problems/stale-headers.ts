import type { HeaderStore } from '../exchange/host';

/** The headers that describe a body, and so are wrong for an error response that replaces it. */
const BODY_HEADERS = [
  'content-type',
  'content-length',
  'content-disposition',
  'content-encoding',
  'content-range',
  'content-location',
  'etag',
  'last-modified',
];

const CACHING_HEADERS = ['cache-control', 'expires', 'cdn-cache-control', 'surrogate-control'];

/** Removes the headers that were set for the response that the error has replaced. */
export function removeStaleHeaders(response: HeaderStore, errorStatus: number): void {
  for (const name of BODY_HEADERS) response.removeHeader(name);
  if (errorStatus < 500) return;

  // A server error must not be cached for as long as the intended response would have been.
  const cachingHeaders = CACHING_HEADERS.filter((name) => response.getHeader(name) !== undefined);
  for (const name of cachingHeaders) response.removeHeader(name);
  if (cachingHeaders.length > 0) response.setHeader('Cache-Control', 'no-store');
}
