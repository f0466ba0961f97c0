import type { NextFunction } from 'express';
import { HttpError, isPromise } from '#core';
import type { Readable } from 'node:stream';
import { closeSource, endResponse, sendResult, translateImports } from '#http';
import { applyCors } from './cors/apply-cors';
import type { Guard } from './declarations/extension';
import { handleError } from './errors/handle-error';
import { sendContinue } from './request/continue';
import type { RouterOptions } from './options';
import type { ExpressExchange } from './request/express-exchange';
import { isSkipSignal, runMiddleware } from './request/run-middleware';
import type { RouteMatch, RequestPipeline } from './routes/route';

/**
 * Takes a request through CORS, the middleware and the guards, and then to `serve`. On a guarded
 * route, only the app's middleware runs before the guards, and the route's own after them.
 *
 * @param returnToRouter Called when middleware skips the route by `next('route')` or
 * `next('router')`.
 */
export function dispatch(
  exchange: ExpressExchange,
  match: RouteMatch,
  options: RouterOptions,
  returnToRouter: NextFunction,
): void {
  const { request, response } = exchange;
  const { pipeline } = match;

  try {
    const policy = pipeline.cors?.(request.path);
    const isAnswered = policy && applyCors(exchange, policy, match.allowedMethods);
    if (isAnswered) return;
  } catch (error) {
    void handleError(exchange, error, pipeline, options);
    return;
  }

  const fail = (error: unknown, fromMiddleware = false): void => {
    void handleError(exchange, error, pipeline, options, fromMiddleware);
  };
  const runMiddlewareThen = (middleware: RequestPipeline['middleware'], next: () => void): void => {
    if (middleware.length === 0) return next();
    runMiddleware(middleware, request, response, (error) => {
      if (isSkipSignal(error)) returnToRouter(error);
      else if (error) fail(error, true);
      else next();
    });
  };
  const startServing = (): void => void serve(exchange, match, options);

  runMiddlewareThen(pipeline.middleware, () => {
    const { guarded } = pipeline;
    if (!guarded) return startServing();

    runGuards(exchange, guarded.guards).then((mayProceed) => {
      if (mayProceed) runMiddlewareThen(guarded.middleware, startServing);
    }, fail);
  });
}

/**
 * Resolves to `false` if a guard has sent the response itself, such as a redirect to the login.
 * Rejects with what a guard throws, such as a 401 or a 403.
 */
async function runGuards(exchange: ExpressExchange, guards: readonly Guard[]): Promise<boolean> {
  for (const guard of guards) {
    await guard(exchange);
    if (exchange.response.headersSent) return false;
  }
  return true;
}

/**
 * Reads the request, calls the handler and sends its result. It awaits only what is a promise, so
 * that a request with no body and a synchronous handler is answered in the same tick.
 */
async function serve(
  exchange: ExpressExchange,
  match: RouteMatch,
  options: RouterOptions,
): Promise<void> {
  const { route } = match;
  try {
    if (!route) {
      answerUnrouted(exchange, match); // 404, 405
      return;
    }
    if (route.arguments.takesContext) {
      watchResponse(exchange, (error) => void handleError(exchange, error, route, options));
    }

    const reader = route.arguments.chooseReader(exchange); // 415
    const readBody = isPromise(reader) ? await reader : reader;
    route.response.negotiate(exchange); // 406

    const args: unknown[] = [];
    const loading = route.arguments.bindParameters(exchange, args); // 400
    if (loading) await loading;
    if (readBody) await readBody(args); // 400, 413
    if (options.messages) translateImports(exchange, args, options);
    const converting = route.arguments.convertAfterBody(args);
    if (converting) await converting;

    sendContinue(exchange.request);
    const result = route.invoke(args);
    const sending = sendResult(exchange, route.response, isPromise(result) ? await result : result);
    if (sending) await sending;
  } catch (error) {
    await handleError(exchange, error, match.pipeline, options);
  }
}

/** Answers OPTIONS for a known path. For any other request with no route, throws the reason. */
function answerUnrouted(
  exchange: ExpressExchange,
  { allowedMethods: allowed, failure }: RouteMatch,
): void {
  if (failure) throw failure as Error;
  if (!allowed) throw new HttpError(404, 'No route has this path.');

  const { method } = exchange;
  const allow = allowed.join(', ');
  if (method !== 'OPTIONS') {
    throw new HttpError(405, `This path has no ${method}. Use one of: ${allow}.`, {
      headers: { Allow: allow },
      params: { found: method, supported: allowed },
    });
  }
  endResponse(exchange, 204, { allow });
}

/**
 * Listens for the errors of a handler that uses Express's response directly: a write after the
 * end, or the failure of a stream that it pipes there. Unhandled, they would end the process.
 */
function watchResponse(exchange: ExpressExchange, fail: (error: unknown) => void): void {
  const { response } = exchange;
  response.on('error', fail);
  response.on('pipe', (source: Readable) => watchPipedStream(exchange, source, fail));
}

function watchPipedStream(
  exchange: ExpressExchange,
  source: Readable,
  fail: (error: unknown) => void,
): void {
  source.on('error', (error) => {
    const hasNoOtherListener = source.listenerCount('error') === 1;
    if (hasNoOtherListener) fail(error);
  });

  const closeIfUnread = (): void => {
    const hasReaders = source.listenerCount('data') > 0;
    if (!hasReaders && !source.readableEnded && source !== exchange.request) closeSource(source);
  };
  // A tick later, `pipe` has removed its own `data` listener. Any that remain are other readers'.
  exchange.onEnd(() => process.nextTick(closeIfUnread));
}
