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
import { headersOf, strictFetch } from './strict-fetch';
import { isForm, writeBody } from './write-request';

/** What `createClient` takes. */
export interface ClientOptions extends ConverterOptions {
  /** Sent with each request to the base URL's origin. */
  readonly headers?: Readonly<Record<string, string>>;
  /** For responses. The defaults are a server's. */
  readonly limits?: Partial<Limits>;
  /** With `false`, a redirect is the response. Default `true`. */
  readonly followRedirects?: boolean;
  readonly fetch?: (url: URL, init: RequestInit) => Promise<Response>;
}

type QueryValue = string | number | boolean | bigint | Date;

/** One request. */
export interface RequestOptions<B = ObjectConstructor, R = undefined> {
  /** Read-only and defaulted fields may be left out. A list may be an `AsyncIterable`, which is streamed. `FormData` and `URLSearchParams` go as forms, and bytes as they are. */
  readonly body?: SendableAs<B>;
  /** Default `Object`. */
  readonly bodyType?: B;
  /** The format to send. By default the type's own, or JSON. */
  readonly contentType?: string;
  /** Without it, the response's body is not read. With `streamOf(T)`, it is read as it is iterated. */
  readonly responseType?: R;
  /** By default the type's own format, or JSON, and then any other. */
  readonly accept?: string;
  readonly query?: Readonly<Record<string, QueryValue | readonly QueryValue[] | undefined>>;
  readonly headers?: Readonly<Record<string, string>>;
  readonly signal?: AbortSignal;
}

type BodyOf<R> = [R] extends [undefined] ? undefined : ValueOf<R>;

/** `url` is a path under the base URL, or a whole URL such as a link's. */
type Call = <
  const B extends TypeRef = ObjectConstructor,
  const R extends TypeRef | undefined = undefined,
>(
  url: string,
  options?: RequestOptions<B, R>,
) => Promise<BodyOf<R>>;

/** Each call gives the response's body as its `responseType`, or throws a `ProblemError` for a status of 400 or more. */
export interface Client {
  readonly get: Call;
  readonly post: Call;
  readonly put: Call;
  readonly patch: Call;
  readonly delete: Call;
  /** As the others, and gives the status and headers too. A redirect, or an empty response other than 200, has an undefined body. */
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

/**
 * A client on `fetch` that sends and receives typed values through the same converters as a server.
 *
 * @example
 * const client = createClient('http://localhost:8080');
 * await client.put('/bookcase', { body: books, bodyType: BookCase, contentType: 'text/csv' });
 * const stored = await client.get('/bookcase', { responseType: BookCase });
 */
export function createClient(baseUrl: string | URL, options: ClientOptions = {}): Client {
  const base = new URL(baseUrl);
  const redirect: RequestInit = options.followRedirects === false ? { redirect: 'manual' } : {};

  async function exchange(
    method: string,
    path: string,
    request: AnyRequest = {},
  ): Promise<{ status: number; headers: Headers; body: unknown }> {
    const url = urlOf(base, path, request.query);
    const headers = new Headers(url.origin === base.origin ? options.headers : undefined);
    for (const [name, value] of Object.entries(request.headers ?? {})) headers.set(name, value);
    const reader =
      request.responseType &&
      createCodec(request.responseType, { ...options, direction: 'response' });
    if (request.accept) headers.set('accept', request.accept);
    else if (reader?.mediaTypes[0] && !headers.has('accept'))
      headers.set('accept', `${reader.mediaTypes[0]}, */*;q=0.1`);

    if (request.contentType && request.body !== undefined && !isForm(request.body))
      headers.set('content-type', request.contentType);
    const body =
      request.body === undefined
        ? {}
        : await writeBody(request.body, request.bodyType, headers, options);
    const init: RequestInit = { method, headers, signal: request.signal, ...redirect, ...body };
    const ownHeaders = Object.keys(options.headers ?? {});
    const { fetch: send = strictFetch } = options;
    const response = await (ownHeaders.length === 0 || init.redirect
      ? send(url, init)
      : followRedirects(send, url, init, ownHeaders));
    if (response.status >= 400) throw await readProblem(response);
    return {
      status: response.status,
      headers: headersOf(response),
      body: await readBody(response, reader, `${method} ${url.pathname}`),
    };
  }

  const call =
    (method: string): unknown =>
    async (path: string, request?: AnyRequest) =>
      (await exchange(method, path, request)).body;
  return {
    get: call('GET'),
    post: call('POST'),
    put: call('PUT'),
    patch: call('PATCH'),
    delete: call('DELETE'),
    exchange,
  } as Client;
}

function urlOf(base: URL, path: string, query: AnyRequest['query'] = {}): URL {
  const isWhole = /^https?:\/\//i.test(path);
  const url = new URL(
    isWhole
      ? path
      : `${base.origin}${base.pathname.replace(/\/?$/, '/')}${path.replace(/^\//, '')}`,
  );
  for (const [name, values] of Object.entries(query)) {
    for (const value of [values ?? []].flat())
      url.searchParams.append(name, value instanceof Date ? value.toISOString() : String(value));
  }
  // Such as an API key or a version. A whole URL, such as a link's, has all that it needs.
  const inherited = isWhole
    ? []
    : base.search
        .slice(1)
        .split('&')
        .filter((pair) =>
          [...new URLSearchParams(pair).keys()].some((name) => !url.searchParams.has(name)),
        );
  if (inherited.length > 0)
    url.search = [...inherited, url.search.slice(1)].filter(Boolean).join('&');
  return url;
}
