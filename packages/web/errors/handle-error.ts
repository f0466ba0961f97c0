import { STATUS_CODES } from 'node:http';
import type { HttpError } from '#core';
import {
  removeStaleHeaders,
  sendProblem,
  sendResult,
  toResponseHeaders,
  type ProblemOptions,
} from '#http';
import type { RouterOptions } from '../options';
import type { ExpressExchange } from '../request/express-exchange';
import { findExceptionHandler, type ExceptionHandlers } from './exception-handlers';
import { reportError, type Report } from './report-error';
import { createInternalError, isExpected, toProblem } from './to-problem';

/** Where an error arose: in a route, in the app's middleware or in an extension. */
export interface ErrorContext {
  /** What the log calls that place, such as `BookController.list`. */
  readonly name: string;
  /** The exception handlers that apply there, in order of precedence. */
  readonly exceptionHandlers: readonly ExceptionHandlers[];
}

/** Answers an error through its `@ExceptionHandler`, or else with a problem. Never rejects. */
export async function handleError(
  exchange: ExpressExchange,
  error: unknown,
  context: ErrorContext,
  options: RouterOptions,
  fromMiddleware = false,
): Promise<void> {
  const { response } = exchange;
  const report: Report = (failure) => reportError(exchange, failure, context.name, options);

  exchange.abandonResponse(error);
  const problem = toProblem(error, fromMiddleware);

  try {
    const canAnswer = !response.headersSent;
    const handler = canAnswer ? findExceptionHandler(context.exceptionHandlers, error) : undefined;
    if (handler) {
      const status = problem?.status ?? 500;
      const headers = toResponseHeaders(problem?.headers ?? {});
      removeStaleHeaders(response, status);

      const result = await handler.invoke(error, exchange);
      await sendResult(exchange, handler.response, result, { status, headers });

      // If nothing was sent, as when the client has left, there is no status to judge the error by.
      const isUnansweredFailure = !response.headersSent && !problem;
      if (response.statusCode === 500 || isUnansweredFailure) report(error);
      return;
    }
  } catch (handlerError) {
    exchange.abandonResponse(handlerError);
    const isRethrown = handlerError === error;
    const handlerProblem = toProblem(handlerError, fromMiddleware && isRethrown);

    // The exception handler's failure must not hide the error that it was handling.
    if (!isRethrown && !isExpected(handlerProblem)) report(error);
    answerByDefault(exchange, handlerError, handlerProblem, options, report);
    return;
  }

  answerByDefault(exchange, error, problem, options, report);
}

/**
 * Answers an error that no exception handler has dealt with. An expected error is sent as its
 * problem. Any other is reported, and the client gets a 500 that reveals nothing of it.
 */
function answerByDefault(
  exchange: ExpressExchange,
  error: unknown,
  problem: HttpError | undefined,
  options: ProblemOptions,
  report: Report,
): void {
  const { response } = exchange;
  const expectedProblem = isExpected(problem) ? problem : undefined;

  // Once the response has begun, the client can't be told of the error, so the log must show it.
  const isTooLateToTell = response.headersSent && !exchange.isDisconnected;
  if (!expectedProblem || isTooLateToTell) report(error);

  if (response.headersSent) {
    if (!response.writableEnded) exchange.breakConnection();
    return;
  }

  try {
    replaceWithProblem(exchange, expectedProblem ?? createInternalError(), options);
  } catch (failure) {
    report(failure);
    sendLastResort(exchange);
  }
}

/** Sends a 500 without the app's options, since its `messages` hook may be what failed. */
function sendLastResort(exchange: ExpressExchange): void {
  try {
    replaceWithProblem(exchange, createInternalError(), {});
  } catch {
    exchange.breakConnection();
  }
}

function replaceWithProblem(
  exchange: ExpressExchange,
  problem: HttpError,
  options: ProblemOptions,
): void {
  const { response } = exchange;
  removeStaleHeaders(response, problem.status);
  // A failed attempt to send may have left its reason phrase behind, such as "OK".
  response.statusMessage = STATUS_CODES[problem.status] ?? '';
  sendProblem(exchange, problem, options);
}
