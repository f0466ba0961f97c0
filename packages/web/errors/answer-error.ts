import { STATUS_CODES, type ServerResponse } from 'node:http';
import { HttpError } from '#core';
import { lowerCased } from '../http/headers';
import type { RouterOptions } from '../options';
import type { Exchange } from '../request/exchange';
import { sendResult } from '../response/send-result';
import { findExceptionHandler, type ExceptionHandlers } from './exception-handlers';
import { sendProblem } from './send-problem';
import { toProblem } from './to-problem';

/** Set for the body that was meant to be sent, and wrong for the error that replaces it. */
const OF_THE_LOST_BODY = [
  'content-type',
  'content-length',
  'content-disposition',
  'content-encoding',
  'content-range',
  'etag',
  'last-modified',
];

/** Where an error arose. */
export interface ErrorScope {
  /** For the log. */
  readonly name: string;
  readonly exceptionHandlers: readonly ExceptionHandlers[];
}

/** Answers an error through its exception handler, or else as a problem. Never rejects. */
export async function answerError(
  exchange: Exchange,
  thrown: unknown,
  scope: ErrorScope,
  options: RouterOptions,
  fromMiddleware = false,
): Promise<void> {
  const { response } = exchange;
  let error = thrown;
  let problem = toProblem(error, fromMiddleware);
  const handler = response.headersSent ? undefined : findExceptionHandler(scope.exceptionHandlers, error);
  exchange.writer = undefined;
  if (!response.headersSent) for (const name of OF_THE_LOST_BODY) response.removeHeader(name);
  try {
    if (handler) {
      const defaults = { status: problem?.status ?? 500, headers: lowerCased(problem?.headers ?? {}) };
      await sendResult(exchange, handler.response, await handler.invoke(error, exchange), defaults);
      if (response.statusCode === 500) log(exchange, error, scope, options);
      return;
    }
  } catch (next) {
    problem = toProblem(next, fromMiddleware && next === error);
    // The handler's own failure must not hide what it was handling.
    if (next !== error && (problem?.status ?? 500) === 500) log(exchange, error, scope, options);
    error = next;
  }
  const unexpected = problem === undefined || problem.status === 500;
  if (unexpected || (response.headersSent && !exchange.clientLeft)) log(exchange, error, scope, options);
  if (response.headersSent) {
    if (!response.writableEnded) abort(response);
    return;
  }
  try {
    send(exchange, unexpected || !problem ? internalError() : problem, options);
  } catch (failure) {
    log(exchange, failure, scope, options);
    try {
      send(exchange, internalError(), {});
    } catch {
      abort(response);
    }
  }
}

function send(exchange: Exchange, problem: HttpError, options: Pick<RouterOptions, 'messages' | 'negotiation'>): void {
  // A failed attempt to send may have left its own reason phrase behind.
  exchange.response.statusMessage = STATUS_CODES[problem.status] ?? '';
  sendProblem(exchange, problem, options);
}

function internalError(): HttpError {
  return new HttpError(500, 'The server failed to handle the request.');
}

function log(exchange: Exchange, error: unknown, scope: ErrorScope, { logger = console }: RouterOptions): void {
  if (exchange.clientLeft && (error as Error | undefined)?.name === 'AbortError') return;
  try {
    logger.error(error, `${exchange.method} ${exchange.target.split('?', 1)[0] ?? ''} failed in ${scope.name}`);
  } catch {
    // A broken logger must not cost the client its answer.
  }
}

/** Breaks the connection, so that a cut-off body never looks complete. Without chunks, only a reset shows that. */
function abort(response: ServerResponse): void {
  try {
    if (!response.chunkedEncoding) response.socket?.resetAndDestroy();
  } catch {
    // Only TCP can be reset, not TLS or a Unix socket.
  }
  response.destroy();
}
