import { EventEmitter } from 'node:events';
import { Socket } from 'node:net';
import type { Readable } from 'node:stream';
import { types } from 'node:util';
import type { BodyType } from '#core';
import { findPending } from './find-pending';

const ignore = (): void => undefined;

/**
 * The promises, streams and generators in what a handler gave us. Nobody else waits for them, so the failure of any would
 * end the process. Those that the response would have sent are ours to close if it isn't sent. The others are the app's.
 */
export class ResultResources {
  private readonly sources = new Set<object>();
  private refused = false;

  /** @param request It is a stream too, but is not ours to close. */
  constructor(private readonly request: object) {}

  /** Takes a result, an error or a stream's item. `type` is what it is written as. With none, it is not sent at all. */
  take(value: unknown, type: BodyType | undefined): void {
    findPending(value, type, (found, sentAs) => {
      if (types.isPromise(found)) found.then((result) => this.take(result, sentAs), ignore);
      else if (found !== this.request && !(found instanceof Socket)) {
        silence(found);
        if (sentAs) this.sources.add(found);
      }
    });
    if (this.refused) this.refuse();
  }

  /** Leaves a source to whoever sends it, and so will close it. */
  release(source: object): void {
    this.sources.delete(source);
  }

  /** Closes all that was taken, and all that is taken from now on. */
  refuse(): void {
    this.refused = true;
    for (const source of this.sources) closeSource(source);
    this.sources.clear();
  }
}

/** Lets go of a stream or a generator. The response is over, so a failure to close has nowhere to go. */
export function closeSource(source: object, iterator?: AsyncIterator<unknown>): void {
  const closing = async (): Promise<unknown> => {
    silence(source);
    // A Node stream's iterator lets go of nothing until it has started, nor while it waits.
    (source as Partial<Readable>).destroy?.();
    if (iterator) return iterator.return?.();
    if (types.isGeneratorObject(source)) return source.return(undefined);
    return (source as AsyncIterable<unknown>)[Symbol.asyncIterator]().return?.();
  };
  closing().catch(ignore);
}

/** A Node stream that nobody reads has no listener for its error. */
function silence(source: object): void {
  if (
    source instanceof EventEmitter ? !source.listeners('error').includes(ignore) : 'pipe' in source
  ) {
    (source as Partial<Readable>).on?.('error', ignore);
  }
}
