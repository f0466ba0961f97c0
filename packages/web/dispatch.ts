import type { NextFunction } from 'express';
import { HttpError, isPromise } from '#core';
import type { Readable } from 'node:stream';
import { applyCors } from './cors/apply-cors';
import type { Guard } from './declarations/extension';
import { handleError } from './errors/handle-error';
import { sendContinue } from './http/continue';
import type { RouterOptions } from './options';
import type { Exchange } from './request/exchange';
import { closeSource } from './request/result-resources';
import { runMiddleware } from './request/run-middleware';
import { endResponse } from './response/end-response';
import { sendResult } from './response/send-result';
import type { RouteMatch, RequestPipeline } from './routes/route';

/** A request's way: CORS, middleware, guards, and then `serve`. `pass` hands it back to the router. */
export function dispatch(
  exchange: Exchange,
  match: RouteMatch,
  options: RouterOptions,
  pass: NextFunction,
): void {
  const { request, response } = exchange;
  const { pipeline } = match;
  try {
    const policy = pipeline.cors?.(request.path);
    if (policy && applyCors(exchange, policy, match.allowed)) return;
  } catch (error) {
    void handleError(exchange, error, pipeline, options);
    return;
  }
  const fail = (error: unknown, fromMiddleware = false): void =>
    void handleError(exchange, error, pipeline, options, fromMiddleware);
  const through = (middleware: RequestPipeline['middleware'], next: () => void): void => {
    if (middleware.length === 0) return next();
    runMiddleware(middleware, request, response, (error) => {
      if (error === 'route' || error === 'router') pass(error);
      else if (error) fail(error, true);
      else next();
    });
  };
  const start = (): void => void serve(exchange, match, options);
  through(pipeline.middleware, () => {
    const { guarded } = pipeline;
    if (!guarded) return start();
    isLetIn(exchange, guarded.guards).then(
      (passes) => passes && through(guarded.middleware, start),
      fail,
    );
  });
}

/** Rejects with a guard's refusal, such as a 401 or a 403. */
async function isLetIn(exchange: Exchange, guards: readonly Guard[]): Promise<boolean> {
  for (const guard of guards) {
    await guard(exchange);
    if (exchange.response.headersSent) return false;
  }
  return true;
}

/** Awaits only what is a promise, so that a request with no body and a plain handler is answered in the same tick. */
async function serve(exchange: Exchange, match: RouteMatch, options: RouterOptions): Promise<void> {
  const { route } = match;
  try {
    if (!route) {
      answerUnrouted(exchange, match); // 404, 405
      return;
    }
    if (route.arguments.takesContext)
      watchResponse(exchange, (error) => void handleError(exchange, error, route, options));
    const reader = route.arguments.chooseReader(exchange); // 415
    const readBody = isPromise(reader) ? await reader : reader;
    route.response.negotiate(exchange); // 406
    const args: unknown[] = [];
    const loading = route.arguments.bindParameters(exchange, args); // 400
    if (loading) await loading;
    if (readBody) await readBody(args); // 400, 413
    const converting = route.arguments.convert(args);
    if (converting) await converting;
    sendContinue(exchange.request);
    const result = route.invoke(args);
    const sending = sendResult(exchange, route.response, isPromise(result) ? await result : result);
    if (sending) await sending;
  } catch (error) {
    await handleError(exchange, error, match.pipeline, options);
  }
}

function answerUnrouted(exchange: Exchange, { allowed, failure }: RouteMatch): void {
  const { method } = exchange;
  if (failure) throw failure as Error;
  if (!allowed) throw new HttpError(404, 'No route has this path.');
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
 * For a handler that has Express's response in its hands. A write after the end, or the failure of a stream that it
 * pipes there, is an error that nothing listens for.
 */
function watchResponse(exchange: Exchange, fail: (error: unknown) => void): void {
  exchange.response.on('error', fail).on('pipe', (source: Readable) => {
    source.on('error', (error) => {
      if (source.listenerCount('error') === 1) fail(error);
    });
    exchange.onEnd(() => {
      // `pipe` lets go of the response first. A stream that others read too is left to them.
      process.nextTick(() => {
        if (
          source.listenerCount('data') === 0 &&
          !source.readableEnded &&
          source !== exchange.request
        )
          closeSource(source);
      });
    });
  });
}
