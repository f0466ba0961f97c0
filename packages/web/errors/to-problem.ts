import { classOf, HttpError } from '#core';
import { inheritedMetadataOf } from '../declarations/controller-metadata';

/**
 * The problem that an error stands for, or undefined if nothing says that it was expected.
 *
 * A `status` property counts for middleware's errors and for those of the `http-errors` package. From a handler it may
 * be another service's answer, which is nothing to pass on.
 */
export function toProblem(error: unknown, fromMiddleware: boolean): HttpError | undefined {
  try {
    return expectedProblem(error, fromMiddleware);
  } catch {
    // Anything can be thrown, also what throws when it is looked at.
    return undefined;
  }
}

function expectedProblem(error: unknown, fromMiddleware: boolean): HttpError | undefined {
  if (error instanceof HttpError) return error;
  if (typeof error !== 'object' || error === null) return undefined;
  const { message, status, statusCode, expose, headers } = error as Record<string, unknown>;
  const type = classOf(error);
  const declared = typeof type === 'function' ? inheritedMetadataOf(type).status : undefined;
  const carried =
    fromMiddleware || typeof expose === 'boolean' ? (status ?? statusCode) : undefined;
  const code = declared ?? carried;
  if (typeof code !== 'number' || !Number.isInteger(code) || code < 400 || code > 599)
    return undefined;
  const shown = typeof message === 'string' && message !== '' && code < 500 && expose !== false;
  const own =
    declared === undefined && typeof headers === 'object'
      ? (headers as Record<string, string> | null)
      : null;
  return new HttpError(code, shown ? message : undefined, { headers: own ?? {}, cause: error });
}
