import type { Exchange } from '../exchange/exchange';
import type { ResponseSink } from '../exchange/host';
import { mergeVary, type ResponseHeaders } from '../headers/headers';

const MAX_CACHED_NAMES = 200;

/** A cache for `capitalize`, which starts with the names that don't follow its rule. */
const capitalizedNames = new Map([
  ['etag', 'ETag'],
  ['www-authenticate', 'WWW-Authenticate'],
]);

/** Sends a whole response. */
export function endResponse(
  exchange: Exchange,
  status: number,
  headers: ResponseHeaders,
  content?: string | Uint8Array,
): void {
  const byteLength = content === undefined ? 0 : Buffer.byteLength(content);
  if (status !== 204 && status !== 304) headers['content-length'] = String(byteLength);

  const { endAfterUpload } = exchange;
  if (endAfterUpload) headers.connection = 'close';
  writeHead(exchange, status, headers);
  exchange.releaseBody();

  if (endAfterUpload) {
    endAfterUpload(content);
    return;
  }
  // For ASCII, Latin-1 gives the same bytes as UTF-8, and is a plain copy.
  const encoding = byteLength === content?.length ? 'latin1' : 'utf8';
  exchange.response.end(content, encoding);
}

/** Sends the status and headers, along with the headers that middleware or the handler has set. */
export function writeHead(
  { response, vary }: Exchange,
  status: number,
  headers: ResponseHeaders,
): void {
  const existingVary = response.getHeader('vary');
  if (existingVary !== undefined || headers.vary !== undefined) {
    headers.vary = mergeVary(existingVary, vary, headers.vary);
  } else if (vary !== '') {
    headers.vary = vary;
  }

  setHeaders(response, headers);
  response.writeHead(status);
}

/**
 * Sets headers one by one. Those that are passed to `response.writeHead` wouldn't show in
 * `getHeaders()`, where loggers and adapters look for them.
 */
export function setHeaders(response: ResponseSink, headers: ResponseHeaders): void {
  try {
    for (const name in headers) setHeader(response, name, headers[name] as string | string[]);
  } catch (error) {
    // The headers that were set before the invalid one must not go out with the error response.
    if (!response.headersSent) removeHeadersExceptVary(response, headers);
    throw error;
  }
}

/** Replaces a header's value. Cookies and links are added to those that are set already. */
function setHeader(response: ResponseSink, name: string, value: string | string[]): void {
  const isAdditive = name === 'set-cookie' || name === 'link';
  const existing = isAdditive ? (response.getHeader(name) as typeof value | undefined) : undefined;
  response.setHeader(capitalize(name), existing === undefined ? value : [existing, value].flat());
}

function removeHeadersExceptVary(response: ResponseSink, headers: ResponseHeaders): void {
  for (const name in headers) {
    if (name !== 'vary') response.removeHeader(name);
  }
}

/** Header names are case-insensitive, but some old clients look for exactly `Content-Type`. */
function capitalize(name: string): string {
  const cached = capitalizedNames.get(name);
  if (cached !== undefined) return cached;

  const capitalized = name.replace(/\b[a-z]/g, (letter) => letter.toUpperCase());
  if (capitalizedNames.size < MAX_CACHED_NAMES) capitalizedNames.set(name, capitalized);
  return capitalized;
}
