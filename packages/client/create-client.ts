import {
  createCodec,
  HttpError,
  type Codec,
  type Content,
  type ConverterOptions,
  type Limits,
  type SendableAs,
  type TypeRef,
  type ValueOf,
} from '#conversion';
import { readProblem } from './problem-error';

/** What `createClient` takes. */
export interface ClientOptions extends ConverterOptions {
  /** Sent with each request to the base URL's origin. */
  readonly headers?: Readonly<Record<string, string>>;
  /** For responses. The defaults are a server's. */
  readonly limits?: Partial<Limits>;
  readonly fetch?: (url: URL, init: RequestInit) => Promise<Response>;
}

type QueryValue = string | number | boolean | bigint | Date;

/** One request. */
export interface RequestOptions<B = ObjectConstructor, R = undefined> {
  /** Read-only and defaulted fields may be left out. A list may be an `AsyncIterable`, which is streamed. `FormData` and `URLSearchParams` go as forms. */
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
type Call = <const B extends TypeRef = ObjectConstructor, const R extends TypeRef | undefined = undefined>(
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
  exchange<const B extends TypeRef = ObjectConstructor, const R extends TypeRef | undefined = undefined>(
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

  async function exchange(
    method: string,
    path: string,
    request: AnyRequest = {},
  ): Promise<{ status: number; headers: Headers; body: unknown }> {
    const url = urlOf(base, path, request.query);
    const headers = new Headers(url.origin === base.origin ? options.headers : undefined);
    for (const [name, value] of Object.entries(request.headers ?? {})) headers.set(name, value);
    const reader = request.responseType && createCodec(request.responseType, { ...options, direction: 'response' });
    if (request.accept) headers.set('accept', request.accept);
    else if (reader?.mediaTypes[0] && !headers.has('accept'))
      headers.set('accept', `${reader.mediaTypes[0]}, */*;q=0.1`);

    const init: RequestInit = { method, headers, signal: request.signal };
    const { body, bodyType = isAsyncIterable(body) ? [Object] : Object } = request;
    if (body instanceof FormData || body instanceof URLSearchParams) init.body = body;
    else if (body !== undefined) {
      const mediaType = request.contentType ?? headers.get('content-type') ?? undefined;
      const { content, contentType } = await createCodec<TypeRef>(bodyType, options).write(body, mediaType);
      headers.set('content-type', contentType);
      Object.assign(init, toFetchBody(content));
    }
    const response = await (options.fetch ?? fetch)(url, init);
    if (response.status >= 400) throw await readProblem(response);
    return {
      status: response.status,
      headers: response.headers,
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

function isAsyncIterable(value: unknown): value is AsyncIterable<unknown> {
  return typeof value === 'object' && value !== null && Symbol.asyncIterator in value;
}

function urlOf(base: URL, path: string, query: AnyRequest['query'] = {}): URL {
  const url = new URL(
    /^https?:\/\//i.test(path) ? path : `${base.origin}${base.pathname.replace(/\/?$/, '/')}${path.replace(/^\//, '')}`,
  );
  for (const [name, values] of Object.entries(query)) {
    for (const value of [values ?? []].flat())
      url.searchParams.append(name, value instanceof Date ? value.toISOString() : String(value));
  }
  return url;
}

function toFetchBody(content: Content): RequestInit {
  if (typeof content === 'string' || ArrayBuffer.isView(content)) return { body: content };
  async function* bytes(pieces: AsyncIterable<string | Uint8Array>): AsyncGenerator<Uint8Array> {
    for await (const piece of pieces) yield typeof piece === 'string' ? Buffer.from(piece) : piece;
  }
  // To be able to follow a redirect, fetch would keep a copy of the whole stream.
  return { body: bytes(content), duplex: 'half', redirect: 'error', window: null };
}

async function readBody(response: Response, reader: Codec<unknown> | undefined, request: string): Promise<unknown> {
  const bodiless =
    response.status !== 200 && response.headers.get('content-length') === '0' && !response.headers.has('content-type');
  if (!reader || !response.body || bodiless || response.status >= 300) return response.body?.cancel();
  const release = async (): Promise<void> => {
    if (!response.body?.locked) await response.body?.cancel().catch(() => undefined);
  };
  // A converter's 400 would blame the wrong side, and would pass for this service's own if a handler let it escape.
  const blame = (error: unknown): never => {
    throw error instanceof HttpError
      ? new Error(`The response to ${request} can't be read. ${error.message}`, { cause: error })
      : error;
  };
  const value = await reader
    .read(response.body, response.headers.get('content-type') ?? '')
    .catch(async (error: unknown) => {
      await release();
      return blame(error);
    });
  if (!isAsyncIterable(value)) return value;
  const items = value[Symbol.asyncIterator]();
  const iterator: AsyncIterableIterator<unknown> = {
    [Symbol.asyncIterator]: () => iterator,
    next: () => items.next().catch(blame),
    // Before its first item, the reader has nothing open to let go of.
    return: () =>
      Promise.resolve(items.return?.())
        .then(release)
        .then(() => ({ done: true, value: undefined })),
  };
  return iterator;
}
