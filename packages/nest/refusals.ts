import { HttpError } from 'conneg/client';
import { isRefusal, removeStaleHeaders, sendProblem, toProblemDocument } from '#http';
import type { Exchange, HttpOptions } from '#http';
import { common, core, type Common, type Core } from './peers';
import { exchangeOf } from './platforms';

/** An `HttpError` as an app's own interceptors and filters expect one. They would take the bare error for a 500. */
class RefusalException extends common.HttpException {
  readonly #exchange: Exchange;

  constructor(error: HttpError, exchange: Exchange, options: HttpOptions) {
    super(toProblemDocument(exchange, error, options), error.status, { cause: error });
    this.message = error.message;
    this.#exchange = exchange;
  }

  /** Not a property, so that logging the exception doesn't print the whole request. */
  static exchangeOf(exception: RefusalException): Exchange {
    return exception.#exchange;
  }
}

export function toNestError(error: unknown, exchange: Exchange, options: HttpOptions): unknown {
  return isRefusal(error) ? new RefusalException(error, exchange, options) : error;
}

/** The last of all filters. It sends a refusal that no other has taken as a problem. */
export class RefusalFilter implements Common.ExceptionFilter {
  constructor(
    private readonly adapterHost: Core.HttpAdapterHost,
    private readonly options: HttpOptions,
  ) {}

  /** A bare `HttpError` comes from where the interceptor isn't, such as a guard. */
  catch(exception: RefusalException | HttpError, host: Common.ArgumentsHost): void {
    if (host.getType() !== 'http') throw exception;

    const isWrapped = exception instanceof RefusalException;
    const error = isWrapped ? exception.cause : exception;
    const exchange = isWrapped
      ? RefusalException.exchangeOf(exception)
      : exchangeOf(host, this.options);

    if (!isRefusal(error) || exchange.response.headersSent) {
      new core.BaseExceptionFilter(this.adapterHost.httpAdapter).catch(exception, host);
      return;
    }
    removeStaleHeaders(exchange.response, error.status);
    sendProblem(exchange, error, this.options);
  }
}

common.Catch(RefusalException, HttpError)(RefusalFilter);
