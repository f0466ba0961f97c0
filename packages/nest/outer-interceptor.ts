import { catchError, concatMap, defer, defaultIfEmpty, map, takeLast, type Observable } from 'rxjs';
import { ResponseEntity, type Endpoint, type Exchange, type HttpOptions } from '#http';
import { findCall, startCall, type Call } from './calls';
import { refuseEntity } from './inner-interceptor';
import { common, type Common } from './peers';
import { exchangeOf, muteNestsOwnReply } from './platforms';
import { toNestError } from './refusals';
import type { RouteDeclaration } from './route-declarations';

/** The key of a handler's `RouteDeclaration` in its metadata, where Nest keeps its own too. */
export const DECLARATION = 'conneg:declaration';

const logger = new common.Logger('conneg');

/** Negotiates before all other interceptors, and writes after them, so that they see values. */
export class OuterInterceptor implements Common.NestInterceptor {
  constructor(
    private readonly endpoints: ReadonlyMap<RouteDeclaration, Endpoint>,
    private readonly options: HttpOptions,
  ) {}

  intercept(context: Common.ExecutionContext, next: Common.CallHandler): Observable<unknown> {
    // There is a call already where the module was imported twice.
    if (context.getType() !== 'http' || findCall(context)) return next.handle();

    const declaration = Reflect.getMetadata(DECLARATION, context.getHandler()) as RouteDeclaration;
    const endpoint = this.endpoints.get(declaration);
    if (!endpoint) return next.handle().pipe(map(refuseEntity));

    const exchange = exchangeOf(context, this.options);
    exchange.onEnd(() => exchange.releaseBody());

    return defer(() => endpoint.negotiate(exchange)).pipe(
      concatMap((readBody) => {
        const call = {
          declaration,
          endpoint,
          exchange,
          options: this.options,
          readBody: once(readBody),
        };
        startCall(context, call);
        return resultsOf(call, next).pipe(concatMap((result) => answer(call, result, context)));
      }),
      catchError((error) => [this.fail(exchange, error, context)]),
    );
  }

  /** Throws on to Nest's filters, unless it is too late for an answer. */
  private fail(exchange: Exchange, error: unknown, context: Common.ExecutionContext): undefined {
    exchange.abandonResponse(error);
    exchange.releaseBody();

    if (!exchange.isAbortedByClient(error)) {
      if (!exchange.response.headersSent) throw toNestError(error, exchange, this.options);
      logger.error(error);
      exchange.breakConnection(error);
    }
    muteNestsOwnReply(context);
    return undefined;
  }
}

/** A body is an `Observable`'s last value. Where Nest answers, as with `@Sse`, it gets them all. */
function resultsOf({ declaration }: Call, next: Common.CallHandler): Observable<unknown> {
  const results: Observable<unknown> = next.handle();
  return declaration.sendsBody ? results.pipe(takeLast(1), defaultIfEmpty(undefined)) : results;
}

/** Resolves to what is left for Nest to send. */
async function answer(
  call: Call,
  result: unknown,
  context: Common.ExecutionContext,
): Promise<unknown> {
  const { declaration, endpoint, exchange, entity } = call;
  if (!declaration.sendsBody && !entity) return refuseEntity(result);

  await endpoint.send(exchange, entity ? withBody(entity, result) : result);
  muteNestsOwnReply(context);
  return undefined;
}

/** An entity with no body of its own, such as raw content, stays as it is. */
function withBody(entity: ResponseEntity<unknown>, body: unknown): ResponseEntity<unknown> {
  if (body instanceof ResponseEntity) return body;
  return entity.content === undefined ? entity : entity.body(body);
}

function once<T>(work: () => Promise<T>): () => Promise<T> {
  let result: Promise<T> | undefined;
  return () => (result ??= work());
}
