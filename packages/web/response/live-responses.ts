import type { Exchange } from '../request/exchange';
import type { ItemSource } from './item-source';

export const EVENT_STREAM = 'text/event-stream';

/** How long a live response may go on once the app is closing. */
const GRACE_MS = 1000;

/** An app's responses on routes that produce events. They may never end by themselves, so `close` ends them. */
export class LiveResponses {
  private readonly endings = new Set<() => void>();
  private isClosing = false;

  add(exchange: Exchange, source: ItemSource, mediaType: string): void {
    let timer: NodeJS.Timeout | undefined;
    const end = (): void => {
      timer ??= setTimeout(() => exchange.response.destroy(), GRACE_MS);
      // In any other format, a list that just ended would pass for all of it.
      if (mediaType === EVENT_STREAM) source.end();
    };
    this.endings.add(end);
    if (this.isClosing) end();
    exchange.onEnd(() => {
      this.endings.delete(end);
      clearTimeout(timer);
    });
  }

  open(): void {
    this.isClosing = false;
  }

  close(): void {
    this.isClosing = true;
    for (const end of this.endings) end();
  }
}
