import { expiriesByRequest, TIMER_OVERFLOW_MS } from '#internal';
import type { Exchange } from '../exchange/exchange';
import type { ItemSource } from './item-source';

export const EVENT_STREAM = 'text/event-stream';

/** How long a live response may go on once it should have ended. */
const GRACE_PERIOD_MS = 1000;

/**
 * An app's live responses: those in progress on routes that produce `text/event-stream`, in
 * whichever format they answer. They may never end by themselves, so they are ended when the app
 * closes, or when their credentials expire.
 */
export class LiveResponses {
  /** For each live response, the function that ends it. */
  private readonly endCallbacks = new Set<() => void>();
  private isClosing = false;

  add(exchange: Exchange, source: ItemSource, mediaType: string): void {
    let timer: NodeJS.Timeout | undefined;
    const end = (): void => {
      timer ??= setTimeout(() => exchange.breakConnection(), GRACE_PERIOD_MS);
      // Only an event stream is ended cleanly. In any other format, the client would take the items
      // so far for the whole list, so the timer breaks the connection.
      if (mediaType === EVENT_STREAM) source.stop();
    };

    this.endCallbacks.add(end);
    if (this.isClosing) end();
    callOnExpiry(exchange, end);

    exchange.onEnd(() => {
      this.endCallbacks.delete(end);
      clearTimeout(timer);
    });
  }

  /** Allows live responses again, for an app that listens after it was closed. */
  open(): void {
    this.isClosing = false;
  }

  /** Ends all live responses, and any that start before `open` is called. */
  close(): void {
    this.isClosing = true;
    for (const end of this.endCallbacks) end();
  }
}

/** Calls `listener` when the request's credentials expire, unless the response has ended by then. */
function callOnExpiry(exchange: Exchange, listener: () => void): void {
  const expiryTime = expiriesByRequest.get(exchange.request)?.getTime();
  if (expiryTime === undefined || Number.isNaN(expiryTime)) return;

  let timer: NodeJS.Timeout | undefined;
  const check = (): void => {
    const remainingMs = expiryTime - Date.now();
    if (remainingMs <= 0) listener();
    else timer = setTimeout(check, Math.min(remainingMs, TIMER_OVERFLOW_MS - 1));
  };

  check();
  exchange.onEnd(() => clearTimeout(timer));
}
