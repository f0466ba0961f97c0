import { EventEmitter } from 'node:events';
import { Socket } from 'node:net';
import type { Readable } from 'node:stream';
import { types } from 'node:util';
import type { BodyType } from '#core';
import { findAsyncValues } from './find-async-values';

const ignoreError = (): void => undefined;

/**
 * Tracks the promises, streams and generators in what a handler returned or threw, for two reasons:
 *
 * - Nothing else listens for their failures, so any of them could end the process.
 * - A source (a stream or a generator) that the response would have sent must be closed if that
 *   response is never sent. Other sources, as in an undeclared property, are the app's to close.
 */
export class ResultResources {
  /** The sources that `closeAll` closes. */
  private readonly sources = new Set<object>();
  private isClosed = false;

  /** @param request A stream too, which a result may refer to, but which must not be closed. */
  constructor(private readonly request: object) {}

  /**
   * Tracks all that is in a result, an error or a stream's item.
   *
   * @param type What the value is sent as, or undefined if it is not sent at all.
   */
  track(value: unknown, type: BodyType | undefined): void {
    findAsyncValues(value, type, (found, sentType) => {
      if (types.isPromise(found)) {
        found.then((resolved) => this.track(resolved, sentType), ignoreError);
        return;
      }
      if (found === this.request || found instanceof Socket) return;

      ignoreErrorEvents(found);
      if (sentType) this.sources.add(found);
    });

    if (this.isClosed) this.closeAll();
  }

  /** Stops tracking a source. The caller becomes responsible for closing it. */
  untrack(source: object): void {
    this.sources.delete(source);
  }

  /** Closes the tracked sources. Any that is tracked after this call is closed at once. */
  closeAll(): void {
    this.isClosed = true;
    for (const source of this.sources) closeSource(source);
    this.sources.clear();
  }
}

/**
 * Closes a stream or a generator. A failure to close is ignored, since the response is over.
 *
 * @param iterator The iterator by which the source was being read, if reading had begun.
 */
export function closeSource(source: object, iterator?: AsyncIterator<unknown>): void {
  const close = async (): Promise<unknown> => {
    ignoreErrorEvents(source);
    // For a Node stream, `return` is not enough: it has no effect before the iterator has started,
    // nor while it waits for data.
    (source as Partial<Readable>).destroy?.();

    if (iterator) return iterator.return?.();
    if (types.isGeneratorObject(source)) return source.return(undefined);
    return (source as AsyncIterable<unknown>)[Symbol.asyncIterator]().return?.();
  };
  close().catch(ignoreError);
}

/** An unread Node stream has no `error` listener, so its failure would end the process. */
function ignoreErrorEvents(source: object): void {
  // Some libraries' streams are not built on Node's EventEmitter, and are recognised by `pipe`.
  const needsListener =
    source instanceof EventEmitter
      ? !source.listeners('error').includes(ignoreError)
      : 'pipe' in source;
  if (needsListener) (source as Partial<Readable>).on?.('error', ignoreError);
}
