import { EventEmitter } from 'node:events';
import { Socket } from 'node:net';
import type { Readable } from 'node:stream';
import { types } from 'node:util';
import { Search } from './search';

/** How many objects of a result are looked at before it is written, since it may lead to all that the app holds. */
const GLANCE = 10_000;

const ignore = (): void => undefined;

/**
 * The promises, streams and generators in what a handler gave us. Nobody else waits for them, so the failure of one
 * would end the process, and one that isn't sent would stay open.
 */
export class Handover {
  private readonly values: object[] = [];
  private readonly sources = new Set<object>();
  private released: object | undefined;
  private refused = false;

  /** @param request It is a stream too, but is not ours to close. */
  constructor(private readonly request: object) {}

  /** Takes a result or an error. */
  take(value: unknown): void {
    if (!isObject(value)) return;
    if (!this.refused) this.values.push(value);
    this.search(value, this.refused ? Infinity : GLANCE);
    if (this.refused) this.refuse();
  }

  /** Takes an item of a stream, of which only the latest is kept. */
  takeItem(item: unknown): void {
    this.values.length = Math.min(this.values.length, 1);
    this.take(item);
  }

  /** Leaves a source to whoever sends it, and so will close it. */
  release(source: object): void {
    this.released = source;
  }

  /** Closes all that was taken, and all that is taken from now on. */
  refuse(): void {
    this.refused = true;
    for (const value of this.values.splice(0)) this.search(value, Infinity);
    for (const source of this.sources) if (source !== this.released) closeSource(source);
    this.sources.clear();
  }

  private search(root: object, most: number): void {
    new Search((value) => this.secure(value), most).run(root);
  }

  /** Tells whether the value is a promise or a source. */
  private secure(value: object): boolean {
    if ('then' in value && types.isPromise(value)) value.then((result) => this.take(result), ignore);
    else if (isSource(value)) this.hold(value);
    else return false;
    return true;
  }

  private hold(source: object): void {
    if (source === this.request || source instanceof Socket) return;
    silence(source);
    this.sources.add(source);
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
  if (source instanceof EventEmitter ? !source.listeners('error').includes(ignore) : 'pipe' in source) {
    (source as Partial<Readable>).on?.('error', ignore);
  }
}

function isSource(value: object): boolean {
  return (
    Symbol.asyncIterator in value ||
    (Symbol.iterator in value && !Array.isArray(value) && types.isGeneratorObject(value))
  );
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}
