import type { Readable } from 'node:stream';
import type { Exchange } from '../request/exchange';
import { closeSource } from '../request/handover';

/**
 * For a handler that has Express's response in its hands. A write after the end, or the failure of a stream that it
 * pipes there, is an error that nothing listens for.
 */
export function watchResponse(exchange: Exchange, fail: (error: unknown) => void): void {
  exchange.response.on('error', fail).on('pipe', (source: Readable) => {
    source.on('error', (error) => {
      if (source.listenerCount('error') === 1) fail(error);
    });
    exchange.whenOver(() => {
      // `pipe` lets go of the response first. A stream that others read too is left to them.
      process.nextTick(() => {
        if (source.listenerCount('data') === 0 && !source.readableEnded && source !== exchange.request)
          closeSource(source);
      });
    });
  });
}
