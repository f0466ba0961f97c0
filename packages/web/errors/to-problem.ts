import { classOf, HttpError } from '#core';
import { isRefusal } from '#http';
import { isObject } from '#internal';
import { inheritedMetadataOf } from '../declarations/controller-metadata';

/** The properties that Express and the `http-errors` package look for on an error. */
interface ErrorProperties {
  readonly message?: unknown;
  readonly status?: unknown;
  readonly statusCode?: unknown;
  /** Whether the message may be shown to the client. */
  readonly expose?: unknown;
  readonly headers?: Record<string, string> | null;
}

/** The problem that an error stands for, or undefined if nothing gives the error a status. */
export function toProblem(error: unknown, fromMiddleware: boolean): HttpError | undefined {
  try {
    if (error instanceof HttpError) return error;
    return isObject(error) ? convertToHttpError(error, fromMiddleware) : undefined;
  } catch {
    // Anything can be thrown, even a proxy or an object whose getters throw.
    return undefined;
  }
}

/**
 * Whether an error's problem is meant for the client. An error with no problem, or with a 500, is
 * unexpected: it is logged, and the client gets `createInternalError` instead.
 */
export function isExpected(problem: HttpError | undefined): problem is HttpError {
  return isRefusal(problem);
}

export function createInternalError(): HttpError {
  return new HttpError(500, 'The server failed to handle the request.');
}

function convertToHttpError(
  error: ErrorProperties,
  fromMiddleware: boolean,
): HttpError | undefined {
  const { message, status, statusCode, expose, headers } = error;

  // A `status` property counts on middleware's errors, and on those of `http-errors`, which sets
  // `expose`. On a handler's error it may be another service's answer, which must not be passed on.
  const trustsStatusProperty = fromMiddleware || typeof expose === 'boolean';
  const propertyStatus = trustsStatusProperty ? (status ?? statusCode) : undefined;
  const declaredStatus = declaredStatusOf(error);
  const problemStatus = declaredStatus ?? propertyStatus;
  if (!isErrorStatus(problemStatus)) return undefined;

  const hasMessage = typeof message === 'string' && message !== '';
  const showsMessage = hasMessage && problemStatus < 500 && expose !== false;
  const sendsHeaders = declaredStatus === undefined && isObject(headers);
  return new HttpError(problemStatus, showsMessage ? message : undefined, {
    headers: sendsHeaders ? headers : {},
    cause: error,
  });
}

/** The status that `@ResponseStatus` declares on the error's class or a superclass. */
function declaredStatusOf(error: object): number | undefined {
  const errorClass = classOf(error);
  return typeof errorClass === 'function' ? inheritedMetadataOf(errorClass).status : undefined;
}

function isErrorStatus(status: unknown): status is number {
  return typeof status === 'number' && Number.isInteger(status) && status >= 400 && status <= 599;
}
