import { lastValueFrom, of, type Observable } from 'rxjs';
import { isRefusal, ResponseEntity, type Endpoint, type Exchange, type HttpOptions } from '#http';
import { common, type Common } from './peers';
import { exchangeOf, ignoreEmptyReply } from './platforms';
import { RefusalException } from './refusals';
import type { RouteDeclaration } from './route-declarations';

/** The key of a handler's `RouteDeclaration` in its metadata, where Nest keeps its own too. */
export const DECLARATION = 'conneg:declaration';

/** By the request. Each reads the body once, however many parameters ask. */
const bodyReaders = new WeakMap<object, () => Promise<unknown[]>>();

const logger = new common.Logger('conneg');

/** The outermost interceptor, so that all others see values and not bytes. */
export class ConnegInterceptor implements Common.NestInterceptor {
  constructor(
    private readonly endpoints: ReadonlyMap<RouteDeclaration, Endpoint>,
    private readonly options: HttpOptions,
  ) {}

  intercept(
    context: Common.ExecutionContext,
    next: Common.CallHandler,
  ): Observable<unknown> | Promise<Observable<unknown>> {
    const declaration = Reflect.getMetadata(DECLARATION, context.getHandler()) as RouteDeclaration;
    const endpoint = this.endpoints.get(declaration);
    if (!endpoint || context.getType() !== 'http') return next.handle();
    return this.serve(endpoint, declaration, context, next).then(of);
  }

  /** Resolves to what is left for Nest to send. */
  private async serve(
    endpoint: Endpoint,
    { sendsBody }: RouteDeclaration,
    context: Common.ExecutionContext,
    next: Common.CallHandler,
  ): Promise<unknown> {
    const exchange = exchangeOf(context, this.options);
    try {
      const readBody = await endpoint.negotiate(exchange); // 415, 406
      let reading: Promise<unknown[]> | undefined;
      bodyReaders.set(context.switchToHttp().getRequest(), () => (reading ??= readBody()));

      const result: unknown = await lastValueFrom(next.handle(), { defaultValue: undefined });
      if (!sendsBody && !(result instanceof ResponseEntity)) {
        exchange.onEnd(() => exchange.releaseBody());
        return result;
      }
      await endpoint.send(exchange, result);
    } catch (error) {
      this.fail(exchange, error);
    }

    ignoreEmptyReply(context);
    return undefined;
  }

  /** Throws on to Nest's filters, unless it is too late for an answer. */
  private fail(exchange: Exchange, error: unknown): void {
    exchange.abandonResponse(error);
    exchange.releaseBody();

    if (exchange.isAbortedByClient(error)) return;
    if (!exchange.response.headersSent) {
      throw isRefusal(error) ? new RefusalException(error, exchange, this.options) : error;
    }

    logger.error(error);
    exchange.breakConnection(error);
  }
}

/** Throws if the request hasn't passed the interceptor. */
export function requireBodyReader(context: Common.ExecutionContext): () => Promise<unknown[]> {
  const readBody = bodyReaders.get(context.switchToHttp().getRequest());
  if (readBody) return readBody;
  throw new Error(
    `${context.getClass().name} has decorators of conneg/nest. They need an HTTP route, ` +
      "and ConnegModule.forRoot() among the imports of the app's module.",
  );
}
