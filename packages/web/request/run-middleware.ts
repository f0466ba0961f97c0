import type { ErrorRequestHandler, Request, RequestHandler, Response } from 'express';
import { isPromise } from '#core';

export type AnyMiddleware = RequestHandler | ErrorRequestHandler;

/** Whether the argument of `next` is one of the two by which Express skips a route or a router. */
export function isSkipSignal(error: unknown): error is 'route' | 'router' {
  return error === 'route' || error === 'router';
}

/**
 * Runs middleware by Express's rules. It takes a callback instead of returning a promise, so that
 * `done` runs inside the last `next()` and keeps any AsyncLocalStorage context that was set up.
 */
export function runMiddleware(
  chain: readonly AnyMiddleware[],
  request: Request,
  response: Response,
  done: (error?: unknown) => void,
): void {
  const requestPrototype = Object.getPrototypeOf(request) as object;
  const responsePrototype = Object.getPrototypeOf(response) as object;
  const { params } = request;
  let index = 0;

  const next = (error?: unknown): void => {
    // Middleware that is an Express app replaces the prototypes, and a router replaces `params`.
    if (Object.getPrototypeOf(request) !== requestPrototype) {
      Object.setPrototypeOf(request, requestPrototype);
      Object.setPrototypeOf(response, responsePrototype);
    }
    request.params = params;

    while (index < chain.length && !shouldRun(chain[index], error)) index++;
    const middleware = chain[index];
    // If a middleware calls `next` twice, the index moves past the end, so `done` runs only once.
    const isFirstTimeAtEnd = index === chain.length;
    index++;
    if (!middleware) {
      if (isFirstTimeAtEnd) done(error);
      return;
    }

    const fail = (thrown: unknown): void => {
      next(thrown || new Error('Middleware failed without an error.'));
    };
    try {
      const result = error
        ? (middleware as ErrorRequestHandler)(error, request, response, next)
        : (middleware as RequestHandler)(request, response, next);
      if (isPromise(result)) result.then(undefined, fail);
    } catch (thrown) {
      fail(thrown);
    }
  };

  // Express's helpers, such as `sendFile`, report their errors to `request.next`.
  request.next = next;
  next();
}

/** After an error, only error handlers run. Without one, only the other middleware does. */
function shouldRun(middleware: AnyMiddleware | undefined, error: unknown): boolean {
  if (isSkipSignal(error)) return false;

  // Express recognises an error handler by its four parameters.
  const isErrorHandler = middleware?.length === 4;
  return error ? isErrorHandler : !isErrorHandler;
}
