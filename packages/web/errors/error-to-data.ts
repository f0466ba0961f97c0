import { HttpError, resolveType } from '#core';
import { ResponseEntity, serializeProblem, toProblemDocument } from '#http';
import type { RouterOptions } from '../options';
import type { ExpressExchange } from '../request/express-exchange';
import type { ErrorContext } from './handle-error';
import { findExceptionHandler, type ExceptionHandlerPlan } from './exception-handlers';
import { reportError, type Report } from './report-error';
import { createInternalError, isExpected, toProblem } from './to-problem';

/**
 * The counterpart of `handleError` for where there is no HTTP response, as for a STOMP message. It
 * returns the exception handler's result, or else the problem, as plain data.
 */
export async function errorToData(
  exchange: ExpressExchange,
  error: unknown,
  context: ErrorContext,
  options: RouterOptions,
): Promise<unknown> {
  const report: Report = (failure) => reportError(exchange, failure, context.name, options);

  try {
    const handler = findExceptionHandler(context.exceptionHandlers, error);
    if (handler) {
      const result = await handler.invoke(error, exchange);
      const data = resultToData(result, handler);
      if (statusOf(result, handler, error) === 500) report(error);
      return data;
    }
  } catch (handlerError) {
    // The exception handler's failure must not hide the error that it was handling.
    const isRethrown = handlerError === error;
    if (!isRethrown && !isExpected(toProblem(handlerError, false))) report(error);
    return errorToProblemData(exchange, handlerError, options, report);
  }
  return errorToProblemData(exchange, error, options, report);
}

function resultToData(result: unknown, { response }: ExceptionHandlerPlan): unknown {
  if (result instanceof HttpError) throw result;

  const value: unknown = result instanceof ResponseEntity ? result.content : result;
  const [writer] = response.writers;
  if (value === undefined) return undefined;

  const type = writer?.type ?? resolveType(Object, 'response');
  return type.toPlain(value);
}

/** The status that an exception handler's result would have had as an HTTP response. */
function statusOf(result: unknown, handler: ExceptionHandlerPlan, error: unknown): number {
  if (result instanceof ResponseEntity) return result.statusCode;
  return handler.response.status ?? toProblem(error, false)?.status ?? 500;
}

function errorToProblemData(
  exchange: ExpressExchange,
  error: unknown,
  options: RouterOptions,
  report: Report,
): unknown {
  const problem = toProblem(error, false);
  try {
    if (isExpected(problem)) {
      const document = toProblemDocument(exchange, problem, options);
      // The round trip through text applies the limit on a problem's size.
      return JSON.parse(serializeProblem(document, 'json'));
    }
    report(error);
  } catch (failure) {
    report(failure);
  }

  // The app's options are left out, since its `messages` hook may be what failed.
  return toProblemDocument(exchange, createInternalError(), {});
}
