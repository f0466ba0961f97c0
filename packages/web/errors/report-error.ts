import { ignoreRejection } from '#core';
import type { RouterOptions } from '../options';
import type { ExpressExchange } from '../request/express-exchange';

/** `reportError`, bound to one request and place. */
export type Report = (error: unknown) => void;

/**
 * Passes an unexpected error to the app's logger and its `onError` hook. If either of them fails,
 * the client still gets its answer, and the process goes on.
 *
 * @param place Where the error arose, such as `BookController.list`.
 */
export function reportError(
  exchange: ExpressExchange | undefined,
  error: unknown,
  place: string,
  { logger = console, onError }: RouterOptions,
): void {
  if (exchange?.isAbortedByClient(error)) return;

  const subject = exchange ? `${exchange.method} ${exchange.targetPath}` : 'Something';
  const message = `${subject} failed in ${place}`;
  callSafely(() => {
    // winston keeps an error's stack only where the error is the second argument.
    const isWinston = 'transports' in logger;
    return isWinston ? logger.error(message, error as string) : logger.error(error, message);
  });
  if (exchange) callSafely(() => onError?.(error, exchange));
}

/** Calls a function, and ignores it if it throws or rejects. */
function callSafely(callback: () => unknown): unknown {
  try {
    return ignoreRejection(callback());
  } catch {
    return undefined;
  }
}
