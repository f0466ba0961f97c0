import { HttpError, resolveType } from '#core';
import { ResponseEntity } from '../declarations/response-entity';
import type { RouterOptions } from '../options';
import type { Exchange } from '../request/exchange';
import { internalError, type ErrorContext } from './handle-error';
import { findExceptionHandler, type ExceptionHandlerPlan } from './exception-handlers';
import { fitProblem } from './fit-problem';
import { reportError } from './report-error';
import { documentOf } from './send-problem';
import { toProblem } from './to-problem';

/** As `handleError`, where there is no response: it gives the answer as plain data. */
export async function errorToData(
  exchange: Exchange,
  thrown: unknown,
  scope: ErrorContext,
  options: RouterOptions,
): Promise<unknown> {
  const report = (error: unknown): void => reportError(exchange, error, scope.name, options);
  let error = thrown;
  try {
    const handler = findExceptionHandler(scope.exceptionHandlers, error);
    if (handler) {
      const result = await handler.invoke(error, exchange);
      const status = result instanceof ResponseEntity ? result.statusCode : handler.response.status;
      const data = dataOf(result, handler);
      if ((status ?? toProblem(error, false)?.status ?? 500) === 500) report(error);
      return data;
    }
  } catch (next) {
    // The handler's own failure must not hide what it was handling.
    if (next !== error && (toProblem(next, false)?.status ?? 500) === 500) report(error);
    error = next;
  }
  const problem = toProblem(error, false);
  try {
    if (problem && problem.status !== 500)
      return JSON.parse(fitProblem(documentOf(exchange, problem, options), JSON.stringify));
    report(error);
  } catch (failure) {
    report(failure);
  }
  return documentOf(exchange, internalError(), {});
}

function dataOf(result: unknown, { response }: ExceptionHandlerPlan): unknown {
  if (result instanceof HttpError) throw result;
  const value: unknown = result instanceof ResponseEntity ? result.content : result;
  const [writer] = response.writers;
  return value === undefined
    ? undefined
    : (writer?.type ?? resolveType(Object, 'response')).toPlain(value);
}
