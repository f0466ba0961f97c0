import type { BodyType } from '#core';
import type { Exchange } from '../request/exchange';
import { closeSource, type ResultResources } from '../request/result-resources';

/**
 * An `AsyncIterable` that a handler or a converter returned. It is closed when the response is over, however that came
 * about, and whether or not anything got as far as iterating it.
 */
export class ItemSource<T = unknown> implements AsyncIterable<T> {
  private readonly handover: ResultResources;
  private iterator: AsyncIterator<T> | undefined;
  private peeked: Promise<IteratorResult<T>> | undefined;
  private closed = false;
  private isEnded = false;
  /** Present for a source that may be ended. It settles the step that is waited for. */
  private interrupt: (() => void) | undefined;

  constructor(
    readonly items: AsyncIterable<T>,
    private readonly exchange: Exchange,
    private readonly itemType: BodyType | undefined,
  ) {
    this.handover = exchange.resources;
  }

  [Symbol.asyncIterator](): AsyncIterator<T> {
    return { next: () => this.next() };
  }

  /** The same items, up to a call of `end`. */
  untilEnded(): AsyncIterable<T> {
    const next = (): Promise<IteratorResult<T>> =>
      new Promise((resolve, reject) => {
        this.interrupt = (): void => resolve({ done: true, value: undefined });
        if (this.isEnded) this.interrupt();
        else this.next().then(resolve, reject);
      });
    return { [Symbol.asyncIterator]: () => ({ next }) };
  }

  /** Ends the items as if there were no more, and tells the handler by its signal. */
  end(): void {
    this.isEnded = true;
    this.interrupt?.();
    this.exchange.abort();
  }

  /** The first item, which is given again when it is iterated. */
  async peek(): Promise<T | undefined> {
    const first = await (this.peeked = this.next());
    return first.done ? undefined : first.value;
  }

  async closeAfter(send: () => Promise<void> | undefined): Promise<void> {
    // At once when the client leaves, since the source may be waiting for its next item.
    this.exchange.onEnd(() => {
      if (!this.exchange.response.writableFinished) this.handover.refuse();
      this.close();
    });
    try {
      if (!this.closed) await send();
    } finally {
      this.close();
    }
  }

  close(): void {
    if (!this.closed) closeSource(this.items, this.iterator);
    this.closed = true;
  }

  private next(): Promise<IteratorResult<T>> {
    const { peeked } = this;
    this.peeked = undefined;
    if (this.closed) return this.fail();
    return (
      peeked ??
      Promise.resolve((this.iterator ??= this.items[Symbol.asyncIterator]()).next()).then(
        this.note,
        this.fail,
      )
    );
  }

  private readonly note = (result: IteratorResult<T>): IteratorResult<T> => {
    this.handover.take(result.value, this.itemType);
    // It came too late to be sent.
    if (this.closed) this.handover.refuse();
    return result;
  };

  /** Failing, not ending, so that a converter that gathers the items never writes part of them as the whole. */
  private readonly fail = (error?: unknown): never => {
    throw this.closed ? new DOMException('The response is over.', 'AbortError') : error;
  };
}
