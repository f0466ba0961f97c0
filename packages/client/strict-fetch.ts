// `fetch` decompresses a response by itself, and takes one that is cut off for complete. To prevent
// that, the Content-Encoding header is renamed before `fetch` sees it. The body then arrives still
// compressed, and the codec, which does notice a missing end, decompresses it.
import { runInThisContext } from 'node:vm';

/** The name under which Content-Encoding is hidden from `fetch`. */
const HIDDEN_ENCODING_HEADER = 'x-undecoded-content-encoding';
const SUPPORTED_ENCODING = /^(?:gzip|x-gzip|deflate|br)$/i;

/** Where `fetch` and undici keep the global dispatcher, which a program may set for a proxy. */
const GLOBAL_DISPATCHER_KEY = Symbol.for('undici.globalDispatcher.1');
/** Node's real global object. Under jest, `globalThis` is that of a sandbox. */
const NODE_GLOBAL = runInThisContext('globalThis') as Record<symbol, Dispatcher | undefined>;

/** What is needed here of a dispatcher: the layer of undici that sends requests for `fetch`. */
interface Dispatcher {
  readonly isMockActive?: boolean | undefined;
  dispatch(options: unknown, handler: DispatchHandler): unknown;
}

/** The callbacks by which a dispatcher passes a response to `fetch`. */
interface DispatchHandler {
  onHeaders?: (
    this: DispatchHandler,
    status: number,
    rawHeaders: Buffer[],
    ...rest: unknown[]
  ) => unknown;
}

/** Delegates to the global dispatcher, and hides each response's Content-Encoding. */
const encodingHidingDispatcher: Dispatcher = {
  get isMockActive() {
    return getGlobalDispatcher()?.isMockActive;
  },

  dispatch(options, handler) {
    const { onHeaders } = handler;
    if (onHeaders) {
      handler.onHeaders = function (status, rawHeaders, ...rest): unknown {
        const headers = Array.isArray(rawHeaders) ? hideContentEncoding(rawHeaders) : rawHeaders;
        return onHeaders.call(this, status, headers, ...rest);
      };
    }
    return getGlobalDispatcher()?.dispatch(options, handler);
  },
};

/** `fetch`, except that a compressed body stays compressed. See `contentEncodingOf`. */
export function strictFetch(url: URL, init: RequestInit): Promise<Response> {
  if (!getGlobalDispatcher()) return fetch(url, init);
  return fetch(url, { ...init, dispatcher: encodingHidingDispatcher as RequestInit['dispatcher'] });
}

/** The encoding that a response's body is still in, such as `gzip`. */
export function contentEncodingOf({ headers }: Response): string | undefined {
  return headers.get(HIDDEN_ENCODING_HEADER) ?? undefined;
}

/** A response's headers as the server sent them, with Content-Encoding under its real name. */
export function originalHeadersOf(response: Response): Headers {
  const encoding = contentEncodingOf(response);
  if (encoding === undefined) return response.headers;

  const headers = new Headers(response.headers);
  headers.delete(HIDDEN_ENCODING_HEADER);
  headers.set('content-encoding', encoding);
  return headers;
}

function getGlobalDispatcher(): Dispatcher | undefined {
  return NODE_GLOBAL[GLOBAL_DISPATCHER_KEY];
}

/**
 * Renames Content-Encoding where it names a single, supported encoding. Others are left to `fetch`.
 *
 * @param rawHeaders Names and values by turns: `[name, value, name, value]`.
 */
function hideContentEncoding(rawHeaders: Buffer[]): Buffer[] {
  const nameIndexes: number[] = [];
  for (let index = 0; index < rawHeaders.length; index += 2) {
    if (/^content-encoding$/i.test(String(rawHeaders[index]))) nameIndexes.push(index);
  }

  const [nameIndex] = nameIndexes;
  if (nameIndex === undefined || nameIndexes.length > 1) return rawHeaders;

  const encoding = String(rawHeaders[nameIndex + 1]);
  if (!SUPPORTED_ENCODING.test(encoding)) return rawHeaders;
  return rawHeaders.with(nameIndex, Buffer.from(HIDDEN_ENCODING_HEADER));
}
