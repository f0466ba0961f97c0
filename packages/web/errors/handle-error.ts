import { STATUS_CODES, type ServerResponse } from 'node:http';
import { HttpError } from '#core';
import { lowerCased } from '../http/headers';
import type { RouterOptions } from '../options';
import type { Exchange } from '../request/exchange';
import { sendResult } from '../response/send-result';
import { findExceptionHandler, type ExceptionHandlers } from './exception-handlers';
import { reportError } from './report-error';
import { sendProblem } from './send-problem';
import { toProblem } from './to-problem';

/** Set for the body that was meant to be sent, and wrong for the error that replaces it. */
const OF_THE_LOST_BODY = [
  'content-type',
  'content-length',
  'content-disposition',
  'content-encoding',
  'content-range',
  'content-location',
  'etag',
  'last-modified',
];

const LIFETIMES = ['cache-control', 'expires', 'cdn-cache-control', 'surrogate-control'];

/** Where an error arose. */
export interface ErrorContext {
  /** For the log. */
  readonly name: string;
  readonly exceptionHandlers: readonly ExceptionHandlers[];
}

/** Answers an error through its exception handler, or else as a problem. Never rejects. */
export async function handleError(
  exchange: Exchange,
  thrown: unknown,
  scope: ErrorContext,
  options: RouterOptions,
  fromMiddleware = false,
): Promise<void> {
  const { response } = exchange;
  const report = (error: unknown): void => {
    reportError(exchange, error, scope.name, options);
  };
  exchange.abandon(thrown);
  let error = thrown;
  let problem = toProblem(error, fromMiddleware);
  try {
    const handler = response.headersSent
      ? undefined
      : findExceptionHandler(scope.exceptionHandlers, error);
    if (handler) {
      const defaults = {
        status: problem?.status ?? 500,
        headers: lowerCased(problem?.headers ?? {}),
      };
      forgetLostBody(response, defaults.status);
      await sendResult(exchange, handler.response, await handler.invoke(error, exchange), defaults);
      if (response.statusCode === 500 || (!response.headersSent && !problem)) report(error);
      return;
    }
  } catch (next) {
    exchange.abandon(next);
    problem = toProblem(next, fromMiddleware && next === error);
    // The handler's own failure must not hide what it was handling.
    if (next !== error && (problem?.status ?? 500) === 500) report(error);
    error = next;
  }
  const unexpected = problem === undefined || problem.status === 500;
  if (unexpected || (response.headersSent && !exchange.clientLeft)) report(error);
  if (response.headersSent) {
    if (!response.writableEnded) abort(response);
    return;
  }
  try {
    send(exchange, unexpected || !problem ? internalError() : problem, options);
  } catch (failure) {
    report(failure);
    try {
      send(exchange, internalError(), {});
    } catch {
      abort(response);
    }
  }
}

function forgetLostBody(response: ServerResponse, status: number): void {
  for (const name of OF_THE_LOST_BODY) response.removeHeader(name);
  if (status < 500) return;
  // How long the body might have been kept says nothing of a failure.
  const lifetimes = LIFETIMES.filter((name) => response.hasHeader(name));
  for (const name of lifetimes) response.removeHeader(name);
  if (lifetimes.length > 0) response.setHeader('Cache-Control', 'no-store');
}

function send(
  exchange: Exchange,
  problem: HttpError,
  options: Pick<RouterOptions, 'messages' | 'negotiation'>,
): void {
  forgetLostBody(exchange.response, problem.status);
  // A failed attempt to send may have left its own reason phrase behind.
  exchange.response.statusMessage = STATUS_CODES[problem.status] ?? '';
  sendProblem(exchange, problem, options);
}

export function internalError(): HttpError {
  return new HttpError(500, 'The server failed to handle the request.');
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
