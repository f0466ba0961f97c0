import {
  createCodec,
  type ConverterOptions,
  type Limits,
  type SendableAs,
  type TypeRef,
  type ValueOf,
} from '#conversion';
import { followRedirects } from './follow-redirects';
import { readProblem } from './problem-error';
import { readBody } from './read-response';
import { originalHeadersOf, strictFetch } from './strict-fetch';
import { isForm, writeBody } from './write-request';

/** What `createClient` takes. */
export interface ClientOptions extends ConverterOptions {
  /** Sent with each request to the base URL's origin. */
  readonly headers?: Readonly<Record<string, string>>;
  /** The limits on responses. The defaults are those of a server. */
  readonly limits?: Partial<Limits>;
  /** With `false`, a redirect is the response. Default `true`. */
  readonly followRedirects?: boolean;
  /**
   * Replaces the default `fetch`. Only the default notices a compressed response that is cut off:
   * Node's takes it for complete.
   */
  readonly fetch?: (url: URL, init: RequestInit) => Promise<Response>;
}

type QueryValue = string | number | boolean | bigint | Date;

/** The options of one request. `B` is the type of its body, and `R` that of the response's. */
export interface RequestOptions<B = ObjectConstructor, R = undefined> {
  /**
   * What to send. Read-only and defaulted fields may be left out. A list may be an `AsyncIterable`,
   * which is streamed. `FormData` and `URLSearchParams` go as forms, and bytes as they are.
   */
  readonly body?: SendableAs<B>;
  /** The type of `body`. Default `Object`. */
  readonly bodyType?: B;
  /** The format to send. By default the type's own, or JSON. */
  readonly contentType?: string;
  /**
   * The type of the response's body. Without it, the body is not read. With `streamOf(T)`, it is
   * read as it is iterated.
   */
  readonly responseType?: R;
  /** The Accept header. By default it prefers the type's own format, or JSON, to any other. */
  readonly accept?: string;
  readonly query?: Readonly<Record<string, QueryValue | readonly QueryValue[] | undefined>>;
  readonly headers?: Readonly<Record<string, string>>;
  readonly signal?: AbortSignal;
}

type BodyOf<R> = [R] extends [undefined] ? undefined : ValueOf<R>;

/** Sends a request. `url` is a path under the base URL, or an absolute URL such as a link's. */
type Call = <
  const B extends TypeRef = ObjectConstructor,
  const R extends TypeRef | undefined = undefined,
>(
  url: string,
  options?: RequestOptions<B, R>,
) => Promise<BodyOf<R>>;

/**
 * What `createClient` returns. Each call resolves to the response's body, read as its
 * `responseType`, or rejects with a `ProblemError` for a status of 400 or more.
 *
 * @example
 * const book = await client.get('/bookcase/456', { responseType: Book });
 * await client.delete('/bookcase/456');
 *
 * @see `docs/client.md`
 */
export interface Client {
  readonly get: Call;
  readonly post: Call;
  readonly put: Call;
  readonly patch: Call;
  readonly delete: Call;
  /**
   * Sends a request with any method, and resolves to the status and headers as well as the body.
   * The body is undefined for a redirect, and for an empty response other than a 200.
   *
   * @example
   * const { headers } = await client.exchange('POST', '/books', { body: book, bodyType: Book });
   * console.log(headers.get('location'));
   */
  exchange<
    const B extends TypeRef = ObjectConstructor,
    const R extends TypeRef | undefined = undefined,
  >(
    method: string,
    url: string,
    options?: RequestOptions<B, R>,
  ): Promise<{ status: number; headers: Headers; body: BodyOf<R> }>;
}

type AnyRequest = RequestOptions<TypeRef, TypeRef>;

interface ExchangeResult {
  status: number;
  headers: Headers;
  body: unknown;
}

/**
 * A client on `fetch` that sends and receives typed values through the same converters as a server.
 *
 * @example
 * const client = createClient('http://localhost:8080');
 * await client.put('/bookcase', { body: books, bodyType: BookCase, contentType: 'text/csv' });
 * const stored = await client.get('/bookcase', { responseType: BookCase });
 *
 * @see `docs/client.md`
 */
export function createClient(baseUrl: string | URL, options: ClientOptions = {}): Client {
  const base = new URL(baseUrl);
  const redirectInit: RequestInit = options.followRedirects === false ? { redirect: 'manual' } : {};

  async function exchange(
    method: string,
    path: string,
    request: AnyRequest = {},
  ): Promise<ExchangeResult> {
    const { body, bodyType, responseType, signal } = request;
    const url = buildUrl(base, path, request.query);

    // The client's headers may hold credentials, which must not reach another origin.
    const headers = new Headers(url.origin === base.origin ? options.headers : undefined);
    for (const [name, value] of Object.entries(request.headers ?? {})) headers.set(name, value);

    const responseCodec = responseType
      ? createCodec(responseType, { ...options, direction: 'response' })
      : undefined;
    setFormatHeaders(headers, request, responseCodec?.mediaTypes[0]);

    const bodyInit =
      body === undefined ? {} : await writeBody(body, bodyType ?? undefined, headers, options);
    const init: RequestInit = { method, headers, signal, ...redirectInit, ...bodyInit };
    const response = await sendRequest(url, init, options);

    if (response.status >= 400) throw await readProblem(response);
    return {
      status: response.status,
      headers: originalHeadersOf(response),
      body: await readBody(response, responseCodec, `${method} ${url.pathname}`),
    };
  }

  function createCall(method: string): unknown {
    return async (path: string, request?: AnyRequest) => {
      const { body } = await exchange(method, path, request);
      return body;
    };
  }

  return {
    get: createCall('GET'),
    post: createCall('POST'),
    put: createCall('PUT'),
    patch: createCall('PATCH'),
    delete: createCall('DELETE'),
    exchange,
  } as Client;
}

/**
 * Sets Accept and Content-Type.
 *
 * @param preferredType The default format of the `responseType`, if the request has one.
 */
function setFormatHeaders(
  headers: Headers,
  { accept, contentType, body }: AnyRequest,
  preferredType: string | undefined,
): void {
  if (accept) {
    headers.set('accept', accept);
  } else if (preferredType && !headers.has('accept')) {
    headers.set('accept', `${preferredType}, */*;q=0.1`);
  }

  if (contentType && body !== undefined && !isForm(body)) headers.set('content-type', contentType);
}

function sendRequest(url: URL, init: RequestInit, options: ClientOptions): Promise<Response> {
  const { fetch: send = strictFetch } = options;
  const clientHeaderNames = Object.keys(options.headers ?? {});

  // `fetch` may follow redirects by itself, unless it would take the client's headers along.
  const followsRedirects = init.redirect === undefined;
  if (followsRedirects && clientHeaderNames.length > 0) {
    return followRedirects(send, url, init, clientHeaderNames);
  }
  return send(url, init);
}

/** @param path A path under the base URL, or an absolute URL. */
function buildUrl(base: URL, path: string, query: AnyRequest['query'] = {}): URL {
  const isAbsolute = /^https?:\/\//i.test(path);
  const url = new URL(isAbsolute ? path : joinPath(base, path));

  for (const [name, values] of Object.entries(query)) {
    for (const value of [values ?? []].flat()) {
      url.searchParams.append(name, value instanceof Date ? value.toISOString() : String(value));
    }
  }

  // An absolute URL, such as a link's, is complete as it is.
  if (!isAbsolute) inheritQuery(url, base);
  return url;
}

function joinPath(base: URL, path: string): string {
  const basePathWithSlash = base.pathname.replace(/\/?$/, '/');
  const relativePath = path.replace(/^\//, '');
  return base.origin + basePathWithSlash + relativePath;
}

/**
 * Prepends the base URL's query parameters, such as an API key, except those that `url` has itself.
 * They are copied as text, so that their encoding stays as it is.
 */
function inheritQuery(url: URL, base: URL): void {
  const basePairs = base.search.slice(1).split('&');
  const inheritedPairs = basePairs.filter((pair) => {
    const [name] = new URLSearchParams(pair).keys();
    return name !== undefined && !url.searchParams.has(name);
  });
  if (inheritedPairs.length === 0) return;

  url.search = [...inheritedPairs, url.search.slice(1)].filter(Boolean).join('&');
}
