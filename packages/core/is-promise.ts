import { types } from 'node:util';

/** Lets a hot path skip `await` for a value that is already there. */
export function isPromise<T>(value: T | PromiseLike<T>): value is PromiseLike<T> {
  return typeof (value as PromiseLike<T> | undefined)?.then === 'function';
}

/** For what a hook or a handler gave where nothing waits for it. A rejection that nobody handles would end the process. */
export function ignoreRejection<T>(value: T): T {
  if (types.isPromise(value)) value.catch(() => undefined);
  return value;
}
