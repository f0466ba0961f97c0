import type { BodyType } from '#core';
import type { Exchange } from '../exchange/exchange';
import { closeSource, type ResultResources } from '../exchange/result-resources';

/**
 * Wraps an `AsyncIterable` that a handler or a converter returned, such as a database cursor. It
 * ensures that the iterable is closed when the response is over, for whatever reason, even if
 * nothing has begun to iterate it.
 */
export class ItemSource<T = unknown> implements AsyncIterable<T> {
  /** Held here, since `exchange.resources` is replaced when an error abandons this response. */
  private readonly resources: ResultResources;
  private iterator: AsyncIterator<T> | undefined;
  /** The result that `peek` has read, until `next` returns it again. */
  private peeked: Promise<IteratorResult<T>> | undefined;
  private isClosed = false;
  private isStopped = false;
  /** Resolves the pending `next` of `untilStopped` as done, without waiting for an item. */
  private resolveAsDone: (() => void) | undefined;

  /** @param itemType What each item is sent as. */
  constructor(
    readonly iterable: AsyncIterable<T>,
    private readonly exchange: Exchange,
    private readonly itemType: BodyType,
  ) {
    this.resources = exchange.resources;
  }

  [Symbol.asyncIterator](): AsyncIterator<T> {
    return { next: () => this.next() };
  }

  /** Reads the first item without consuming it: iteration still starts with that item. */
  async peek(): Promise<T | undefined> {
    this.peeked = this.next();
    const first = await this.peeked;
    return first.done ? undefined : first.value;
  }

  /** Calls `send`, and closes the source when that is done, has failed, or the client has left. */
  async closeAfter(send: () => Promise<void> | undefined): Promise<void> {
    // When the client leaves, `send` may be waiting for the next item, and might never return.
    this.exchange.onEnd(() => {
      const isCutOff = !this.exchange.response.writableFinished;
      if (isCutOff) this.resources.closeAll();
      this.close();
    });

    try {
      if (!this.isClosed) await send();
    } finally {
      this.close();
    }
  }

  /** The same items, but they end as soon as `stop` is called, even during a wait for the next. */
  untilStopped(): AsyncIterable<T> {
    const next = (): Promise<IteratorResult<T>> =>
      new Promise((resolve, reject) => {
        this.resolveAsDone = (): void => resolve({ done: true, value: undefined });
        if (this.isStopped) this.resolveAsDone();
        else this.next().then(resolve, reject);
      });
    return { [Symbol.asyncIterator]: () => ({ next }) };
  }

  /** Ends `untilStopped` as if there were no more items, and aborts the handler's signal. */
  stop(): void {
    this.isStopped = true;
    this.resolveAsDone?.();
    this.exchange.signalAbort();
  }

  private close(): void {
    if (!this.isClosed) closeSource(this.iterable, this.iterator);
    this.isClosed = true;
  }

  private next(): Promise<IteratorResult<T>> {
    const { peeked } = this;
    this.peeked = undefined;
    // Throw rather than end, or a converter would write the items so far as the whole list.
    if (this.isClosed) throw createAbortError();
    if (peeked) return peeked;

    this.iterator ??= this.iterable[Symbol.asyncIterator]();
    return Promise.resolve(this.iterator.next()).then(this.trackItem, this.rethrow);
  }

  // These two are arrow functions, so that `next` needn't create closures for each item.

  /** An item may itself hold promises or streams. */
  private readonly trackItem = (result: IteratorResult<T>): IteratorResult<T> => {
    this.resources.track(result.value, this.itemType);
    // An item that arrives after the source was closed will never be sent.
    if (this.isClosed) this.resources.closeAll();
    return result;
  };

  /** Closing a stream makes its pending read fail. That is an abort, not an error to be logged. */
  private readonly rethrow = (error: unknown): never => {
    throw this.isClosed ? createAbortError() : error;
  };
}

function createAbortError(): DOMException {
  return new DOMException('The response is over.', 'AbortError');
}
