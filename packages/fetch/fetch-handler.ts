import type { HttpError, TypeRef, ValueOf, WritableAs } from 'conneg/client';
import { checkHttpOptions, createResponseContext, Endpoint, inSetUp, isRefusal } from '#http';
import { removeStaleHeaders, sendProblem, type HttpOptions, type ResponseEntity } from '#http';
import { FetchExchange } from './fetch-exchange';

/** What nginx logs for a client that has left. Nobody receives it. */
const CLIENT_HAS_LEFT = 499;

/** What `fetchHandler` takes. */
interface FetchOptions<Body, Result> extends HttpOptions {
  /** The type of the request's body. */
  readonly body?: Body;
  /** The name of an upload's part, which is then read as the `body`. */
  readonly part?: string;
  /** The type of the response's body. Without it, that is taken from each value. */
  readonly response?: Result;
  /** The media types to read, if not all that the converters read by default. */
  readonly consumes?: string | readonly string[];
  /** The media types to write, the default first. */
  readonly produces?: string | readonly string[];
}

interface FetchContext<Body> {
  readonly body: [Body] extends [undefined] ? undefined : ValueOf<Body>;
  readonly request: Request;
}

type FetchResult<Result> = [Result] extends [undefined]
  ? unknown
  : WritableAs<Result> | ResponseEntity<WritableAs<Result>> | HttpError | Response;

/**
 * Makes a route for Next.js, Hono or any other host that has a `Request` in and a `Response` out.
 * It answers as a controller would. An `HttpError` becomes a problem, and any other is thrown on.
 *
 * @param handler Gets the validated body, and after it any further arguments of the host.
 * @example
 * export const POST = fetchHandler({ body: [Product], response: Summary }, ({ body }) => save(body));
 * @see `docs/frameworks.md`
 */
export function fetchHandler<
  const Body extends TypeRef | undefined = undefined,
  const Result extends TypeRef | undefined = undefined,
  Rest extends unknown[] = [],
>(
  options: FetchOptions<Body, Result>,
  handler: (
    context: FetchContext<Body>,
    ...rest: Rest
  ) => FetchResult<Result> | PromiseLike<FetchResult<Result>>,
): (request: Request, ...rest: Rest) => Promise<Response> {
  checkHttpOptions('fetchHandler', options, ['body', 'part', 'response', 'consumes', 'produces']);
  if (typeof handler !== 'function') throw new TypeError('fetchHandler needs a handler.');
  const endpoint = inSetUp('fetchHandler', () => createEndpoint(options));

  /** Resolves to the handler's own `Response`, if it gave one. */
  async function serve(exchange: FetchExchange, rest: Rest): Promise<Response | undefined> {
    try {
      const readBody = await endpoint.negotiate(exchange); // 415, 406
      const [body] = (await readBody()) as [FetchContext<Body>['body']]; // 400, 413
      const result: unknown = await handler({ body, request: exchange.request }, ...rest);

      if (isResponse(result)) return options.body ? releasingBody(result, exchange) : result;
      await endpoint.send(exchange, result);
    } catch (error) {
      answerError(exchange, error, options);
    }
    return undefined;
  }

  // The exchange resolves the promise as soon as there are headers, while `serve` may still be
  // writing. Only where it hasn't does the end of `serve` count.
  return (request, ...rest) =>
    new Promise((resolve, reject) => {
      if (typeof request?.headers?.get !== 'function') {
        throw new TypeError(
          "This handler takes a web Request. In Hono, that is the context's req.raw.",
        );
      }
      const exchange = new FetchExchange(request, options.negotiation, resolve);
      serve(exchange, rest).then(
        (own) => resolve(own ?? new Response(null, { status: CLIENT_HAS_LEFT })),
        reject,
      );
    });
}

function createEndpoint(options: FetchOptions<TypeRef | undefined, TypeRef | undefined>): Endpoint {
  const { body, part, response, consumes, produces } = options;
  if (part !== undefined && !body) throw new Error('part needs a body, which is its type');

  const bodyArguments = body ? [{ index: 0, type: body, name: part }] : [];
  const declaration = { bodyArguments, responseType: response, consumes, produces };
  return new Endpoint('fetchHandler', declaration, options, createResponseContext(options));
}

/** Throws on what is the host's to answer. */
function answerError(exchange: FetchExchange, error: unknown, options: HttpOptions): void {
  exchange.abandonResponse(error);
  exchange.releaseBody();

  if (exchange.response.headersSent) {
    exchange.breakConnection(error);
  } else if (isRefusal(error)) {
    removeStaleHeaders(exchange.response, error.status);
    sendProblem(exchange, error, options);
  } else if (!exchange.isAbortedByClient(error)) {
    exchange.response.destroy();
    throw error;
  }
}

/** A host may replace the global `Response`, so `instanceof` would miss some. */
function isResponse(value: unknown): value is Response {
  return Object.prototype.toString.call(value) === '[object Response]';
}

/** A handler's own response may be made from a body that it is still reading, so that waits. */
function releasingBody(response: Response, exchange: FetchExchange): Response {
  const release = (): void => {
    exchange.releaseBody();
    exchange.response.destroy();
  };
  if (exchange.body.isRead || !response.body) {
    release();
    return response;
  }

  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
  // The reader of `readable` gets any error.
  response.body.pipeTo(writable).then(release, release);
  return new Response(readable, response);
}
