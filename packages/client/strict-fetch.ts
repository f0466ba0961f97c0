// `fetch` decompresses a response by itself, and takes one that is cut off for whole. So the Content-Encoding is hidden
// from it under another name, and the converters' own layer undoes the coding.
import { runInThisContext } from 'node:vm';

const HIDDEN = 'x-undecoded-content-encoding';
const CODINGS = /^(?:gzip|x-gzip|deflate|br)$/i;
/** Where Node's `fetch` and the undici package keep the dispatcher that a program may have set, as for a proxy. */
const GLOBAL_DISPATCHER = Symbol.for('undici.globalDispatcher.1');

/** Under jest, `globalThis` is a sandbox's. */
const NODE_GLOBAL = runInThisContext('globalThis') as Record<symbol, Dispatcher | undefined>;

interface Handler {
  onHeaders?: (this: Handler, status: number, headers: Buffer[], ...rest: unknown[]) => unknown;
}

interface Dispatcher {
  readonly isMockActive?: boolean | undefined;
  dispatch(options: unknown, handler: Handler): unknown;
}

const hiding: Dispatcher = {
  get isMockActive() {
    return globalDispatcher()?.isMockActive;
  },
  dispatch(options, handler) {
    const { onHeaders } = handler;
    if (onHeaders) {
      handler.onHeaders = function (status, headers, ...rest): unknown {
        return onHeaders.call(
          this,
          status,
          Array.isArray(headers) ? hideCoding(headers) : headers,
          ...rest,
        );
      };
    }
    return globalDispatcher()?.dispatch(options, handler);
  },
};

export function strictFetch(url: URL, init: RequestInit): Promise<Response> {
  return fetch(
    url,
    globalDispatcher() ? { ...init, dispatcher: hiding as RequestInit['dispatcher'] } : init,
  );
}

/** The coding that is still to be undone. */
export function codingOf({ headers }: Response): string | undefined {
  return headers.get(HIDDEN) ?? undefined;
}

/** The headers as the server sent them. */
export function headersOf(response: Response): Headers {
  const coding = codingOf(response);
  if (coding === undefined) return response.headers;
  const headers = new Headers(response.headers);
  headers.delete(HIDDEN);
  headers.set('content-encoding', coding);
  return headers;
}

function globalDispatcher(): Dispatcher | undefined {
  return NODE_GLOBAL[GLOBAL_DISPATCHER];
}

/** Names and values stand by turns. */
function hideCoding(headers: Buffer[]): Buffer[] {
  const at = headers.flatMap((name, index) =>
    index % 2 === 0 && /^content-encoding$/i.test(String(name)) ? [index] : [],
  );
  const [only = -1] = at;
  return at.length === 1 && CODINGS.test(String(headers[only + 1]))
    ? headers.with(only, Buffer.from(HIDDEN))
    : headers;
}
