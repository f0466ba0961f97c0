import { types } from 'node:util';

/** Lets a hot path skip `await` for a value that is already there. */
export function isPromise<T>(value: T | PromiseLike<T>): value is PromiseLike<T> {
  return typeof (value as PromiseLike<T> | undefined)?.then === 'function';
}

/**
 * Wrap this around the result of a user's function that nothing awaits. If the function is `async`
 * and fails, its unhandled rejection would otherwise end the process.
 */
export function ignoreRejection<T>(value: T): T {
  if (types.isPromise(value)) value.catch(() => undefined);
  return value;
}
