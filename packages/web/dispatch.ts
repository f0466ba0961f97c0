import type { NextFunction } from 'express';
import { HttpError, isPromise } from '#core';
import { applyCors } from './cors/apply-cors';
import { answerError } from './errors/answer-error';
import type { RouterOptions } from './options';
import type { Exchange } from './request/exchange';
import { runMiddleware } from './request/run-middleware';
import { finish } from './response/finish';
import { sendResult } from './response/send-result';
import type { Match } from './routes/match';

/** A request's way: CORS, middleware, and then `serve`. `pass` hands it back to the router. */
export function dispatch(exchange: Exchange, match: Match, options: RouterOptions, pass: NextFunction): void {
  const { request, response } = exchange;
  const { scope } = match;
  try {
    const policy = scope.cors?.(request.path);
    if (policy && applyCors(exchange, policy, match.allowed)) return;
  } catch (error) {
    void answerError(exchange, error, scope, options);
    return;
  }
  if (scope.middleware.length === 0) {
    void serve(exchange, match, options);
    return;
  }
  runMiddleware(scope.middleware, request, response, (error) => {
    if (error === 'route' || error === 'router') pass(error);
    else void (error ? answerError(exchange, error, scope, options, true) : serve(exchange, match, options));
  });
}

/** Awaits only what is a promise, so that a request with no body and a plain handler is answered in the same tick. */
async function serve(exchange: Exchange, match: Match, options: RouterOptions): Promise<void> {
  const { route } = match;
  try {
    if (!route) {
      answerUnrouted(exchange, match); // 404, 405
      return;
    }
    const { body } = route.arguments;
    const hasBody = body !== undefined && exchange.body.exists();
    const readBody = body?.choose(exchange, isPromise(hasBody) ? await hasBody : hasBody); // 415
    route.response.negotiate(exchange); // 406
    const args = route.arguments.bindParameters(exchange); // 400
    if (readBody) await readBody(args); // 400, 413
    const result = route.invoke(route.arguments.convert(args));
    const sending = sendResult(exchange, route.response, isPromise(result) ? await result : result);
    if (sending) await sending;
  } catch (error) {
    await answerError(exchange, error, match.scope, options);
  }
}

function answerUnrouted(exchange: Exchange, { allowed, failure }: Match): void {
  const { method } = exchange;
  if (failure) throw failure;
  if (!allowed) throw new HttpError(404, 'No route has this path.');
  const allow = allowed.join(', ');
  if (method !== 'OPTIONS') {
    throw new HttpError(405, `This path has no ${method}. Use one of: ${allow}.`, {
      headers: { Allow: allow },
      params: { found: method, supported: allowed },
    });
  }
  finish(exchange, 204, { allow });
}
