import type { ErrorRequestHandler, Request, RequestHandler, Response } from 'express';
import { isPromise } from '#core';

export type AnyMiddleware = RequestHandler | ErrorRequestHandler;

/**
 * Runs middleware by Express's rules. It calls back, in place of resolving a promise, so that what follows runs inside
 * the last `next()` and keeps the AsyncLocalStorage context that middleware set up.
 */
export function runMiddleware(
  chain: readonly AnyMiddleware[],
  request: Request,
  response: Response,
  done: (error?: unknown) => void,
): void {
  const prototypes = [Object.getPrototypeOf(request), Object.getPrototypeOf(response)] as [
    object,
    object,
  ];
  const { params } = request;
  let index = 0;
  const next = (error?: unknown): void => {
    // A sub-app swaps the prototypes for its own, and a router the params.
    if (Object.getPrototypeOf(request) !== prototypes[0]) {
      Object.setPrototypeOf(request, prototypes[0]);
      Object.setPrototypeOf(response, prototypes[1]);
    }
    request.params = params;
    const leaves = error === 'route' || error === 'router';
    while (index < chain.length && (leaves || (chain[index]?.length === 4) !== Boolean(error)))
      index++;
    const middleware = chain[index++];
    if (!middleware) {
      // Only once, even if a middleware calls next() twice.
      if (index === chain.length + 1) done(error);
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
  // Express's own helpers, such as `sendFile`, report their errors here.
  request.next = next;
  next();
}
