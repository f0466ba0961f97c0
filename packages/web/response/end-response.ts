import type { ServerResponse } from 'node:http';
import { mergeVary, type Headers } from '../http/headers';
import { declaredLength } from '../http/incoming-body';
import type { Exchange } from '../request/exchange';

/** An unread body up to this size is let pass, and the connection is kept. */
const SMALL_BODY = 256 * 1024;
/** How long a client may go on sending a body that has been answered. */
const LINGER_MS = 5000;

const spellings = new Map([
  ['etag', 'ETag'],
  ['www-authenticate', 'WWW-Authenticate'],
]);

/** Sends the status and headers, together with those that middleware or the handler set on the response. */
export function writeHead({ response, vary }: Exchange, status: number, headers: Headers): void {
  const earlier = response.getHeader('vary');
  if (earlier !== undefined || headers.vary !== undefined)
    headers.vary = mergeVary(earlier, vary, headers.vary);
  else if (vary !== '') headers.vary = vary;
  setHeaders(response, headers);
  response.writeHead(status);
}

/** One by one, since those given to `writeHead` don't show in `getHeaders()`, where loggers and adapters look. */
export function setHeaders(response: ServerResponse, headers: Headers): void {
  try {
    for (const name in headers) {
      const value = headers[name] as string | string[];
      const before =
        name === 'set-cookie' || name === 'link' ? response.getHeader(name) : undefined;
      response.setHeader(
        spell(name),
        before === undefined ? value : [before as string | string[], value].flat(),
      );
    }
  } catch (error) {
    // Half of them must not go out with the problem.
    if (!response.headersSent)
      for (const name in headers) if (name !== 'vary') response.removeHeader(name);
    throw error;
  }
}

/** Header names have no case, but some old clients look for `Content-Type` to the letter. */
function spell(name: string): string {
  let spelling = spellings.get(name);
  if (spelling === undefined) {
    spelling = name.replace(/\b[a-z]/g, (letter) => letter.toUpperCase());
    if (spellings.size < 200) spellings.set(name, spelling);
  }
  return spelling;
}

/** Sends a whole response. */
export function endResponse(
  exchange: Exchange,
  status: number,
  headers: Headers,
  content?: string | Uint8Array,
): void {
  const { request, response } = exchange;
  const length = content === undefined ? 0 : Buffer.byteLength(content);
  if (status !== 204 && status !== 304) headers['content-length'] = String(length);
  const stillSending =
    !request.complete && (declaredLength(request) ?? Infinity) > SMALL_BODY && !exchange.clientLeft;
  if (stillSending) headers.connection = 'close';
  writeHead(exchange, status, headers);
  exchange.releaseBody();
  if (!stillSending) {
    // Latin-1 is a plain copy, and for ASCII the same bytes.
    response.end(content, length === content?.length ? 'latin1' : 'utf8');
    return;
  }
  // Closing a socket that still receives resets it, and the client would lose the answer (RFC 9112 §9.6).
  // So the answer goes out whole now, and the connection ends when the client is done, or its time is up.
  response.flushHeaders();
  if (content !== undefined) response.write(content);
  (response as { flush?: () => void }).flush?.();
  const end = (): void => {
    clearTimeout(timer);
    response.end();
  };
  const timer = setTimeout(end, LINGER_MS);
  request.once('end', end).resume();
  exchange.onEnd(end);
}
