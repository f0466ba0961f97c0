import { ignoreRejection } from '#core';
import type { RouterOptions } from '../options';
import type { Exchange } from '../request/exchange';

/** Tells the logger and `onError` of an unexpected error. Neither can cost the client its answer, or end the process. */
export function reportError(
  exchange: Exchange | undefined,
  error: unknown,
  place: string,
  { logger = console, onError }: RouterOptions,
): void {
  if (exchange?.clientLeft && quietly(() => (error as Error).name) === 'AbortError') return;
  const what = exchange
    ? `${exchange.method} ${exchange.target.split('?', 1)[0] ?? ''}`
    : 'Something';
  const message = `${what} failed in ${place}`;
  // winston keeps an error's stack only where it stands second.
  quietly(() =>
    'transports' in logger ? logger.error(message, error as string) : logger.error(error, message),
  );
  if (exchange) quietly(() => onError?.(error, exchange));
}

function quietly(call: () => unknown): unknown {
  try {
    return ignoreRejection(call());
  } catch {
    return undefined;
  }
}
