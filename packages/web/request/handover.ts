import { EventEmitter } from 'node:events';
import { Socket } from 'node:net';
import type { Readable } from 'node:stream';
import { types } from 'node:util';
import { classOf, HttpError, isModelClass } from '#core';
import { abandonedBy, ResponseEntity } from '../declarations/response-entity';

/** How many objects of a result are looked at before it is written. One that is refused is searched to its end. */
const GLANCE = 16;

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

  /** Depth first, so that a glance at a list sees its first items whole. */
  private search(root: object, most: number): void {
    const seen = new Set<object>();
    const pending: Iterator<unknown>[] = [[root].values()];
    let budget = most;
    for (let parts = pending.at(-1); parts && seen.size < budget; parts = pending.at(-1)) {
      const { done, value } = parts.next() as IteratorResult<unknown, unknown>;
      if (done) pending.pop();
      if (!isObject(value) || seen.has(value)) continue;
      seen.add(value);
      try {
        // Where there is one, there may be more.
        if (this.secure(value)) budget = Infinity;
        else pending.push(partsOf(value)[Symbol.iterator]());
      } catch {
        // A getter or a proxy that throws hides nothing that we could reach.
      }
    }
  }

  /** Tells whether the value is a promise or a source. */
  private secure(value: object): boolean {
    if (types.isPromise(value)) value.then((result) => this.take(result), ignore);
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

/** Only data is searched. An instance of another class may lead to what the whole app shares, such as a database's pool. */
function partsOf(value: object): Iterable<unknown> {
  // A list of numbers or strings may be long, and is told by its first.
  if (Array.isArray(value)) return value.length > GLANCE && typeof value[0] !== 'object' ? [] : (value as unknown[]);
  const type = classOf(value);
  const isPlain = type === Object || type === undefined || Object.getPrototypeOf(Object.getPrototypeOf(value)) === null;
  if (isPlain || isModelClass(type)) return Object.values<unknown>(value as Record<string, unknown>);
  if (value instanceof ResponseEntity) return [value.content as unknown, value.parts.raw];
  if (types.isMap(value) || types.isSet(value)) return value.values();
  return value instanceof HttpError ? [value.extensions] : [abandonedBy.get(value)];
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}
