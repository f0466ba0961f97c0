import type { Readable } from 'node:stream';
import type { Exchange } from '../request/exchange';

/**
 * The `AsyncIterable` that a handler returned. It is closed when the response is over, however that came about, and
 * whether or not a converter got as far as iterating it.
 */
export class ItemSource implements AsyncIterable<unknown> {
  private iterator: AsyncIterator<unknown> | undefined;
  private closed = false;

  constructor(private readonly items: AsyncIterable<unknown>) {}

  [Symbol.asyncIterator](): AsyncIterator<unknown> {
    const iterator = (this.iterator = this.items[Symbol.asyncIterator]());
    // Failing, not ending, so that a converter that gathers the items never writes part of them as the whole.
    const fail = (error?: unknown): never => {
      throw this.closed ? new DOMException('The response is over.', 'AbortError') : error;
    };
    return { next: () => (this.closed ? fail() : Promise.resolve(iterator.next()).catch(fail)) };
  }

  async closeAfter({ response, clientLeft }: Exchange, send: () => Promise<void> | undefined): Promise<void> {
    // At once when the client leaves, since the source may be waiting for its next item.
    response.once('close', () => {
      this.close();
    });
    try {
      if (!clientLeft) await send();
    } finally {
      this.close();
    }
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    const closing = async (): Promise<void> => {
      // A Node stream's iterator lets go of nothing until it has started, nor while it waits.
      // One that was never read has no listener yet, and its error would end the process.
      const stream = this.items as Partial<Readable>;
      stream.on?.('error', () => undefined);
      stream.destroy?.();
      await (this.iterator ?? this.items[Symbol.asyncIterator]()).return?.();
    };
    // The response is over, so a failure to close has nowhere to go.
    closing().catch(() => undefined);
  }
}
