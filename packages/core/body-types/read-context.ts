import { AsyncLocalStorage } from 'node:async_hooks';
import { isObject } from '#internal';
import type { Description } from '../descriptions/description';
import type { Limits } from '../limits';

const storage = new AsyncLocalStorage<ReadContext>();

/**
 * The validated objects that their own read has not handed in. A converter may call `fromPlain` from a queue that reads
 * share, and so in the wrong context. An object, unlike a number or a string, can still be known by its identity.
 */
const unclaimed = new WeakMap<object, Description>();

/**
 * One read by a user's converter. It knows which values `fromPlain` and `fromText` gave to the converter, so that those
 * are not validated again: a schema's transform can't run on its own output.
 */
export class ReadContext {
  /** How often each value was given out. Objects are held weakly, since a stream's converter may drop many. */
  private readonly counts = new Map<Description, [WeakMap<object, number>, Map<unknown, number>]>();

  constructor(readonly limits: Limits) {}

  /** The read whose converter is running, however long it has waited. */
  static get current(): ReadContext | undefined {
    return storage.getStore();
  }

  run<T>(work: () => T): T {
    return storage.run(this, work);
  }

  /** A stream's converter runs whenever an item is asked for, so each of those calls is made in this context. */
  iterate<T>(open: () => AsyncIterable<T>): AsyncIterable<T> {
    const items = (async function* (): AsyncGenerator<T, void> {
      yield* open();
    })();
    const iterator = { next: () => this.run(() => items.next()), return: () => items.return() };
    return { [Symbol.asyncIterator]: () => iterator };
  }

  static addValidated(value: unknown, type: Description): void {
    if (isObject(value)) unclaimed.set(value, type);
    ReadContext.current?.add(value, type);
  }

  /** Whether the value is validated. It says so once for each time that it was added. */
  takeValidated(value: unknown, type: Description): boolean {
    const counts = this.countsFor(value, type);
    const count = counts.get(value) ?? 0;
    if (count === 0) return isObject(value) && unclaimed.get(value) === type;
    if (count > 1) counts.set(value, count - 1);
    else counts.delete(value);
    if (isObject(value)) unclaimed.delete(value);
    return true;
  }

  private add(value: unknown, type: Description): void {
    const counts = this.countsFor(value, type);
    counts.set(value, (counts.get(value) ?? 0) + 1);
    // The converter may hand in a sorted or filtered copy of the list.
    if (type.kind === 'list' && type.item.kind !== 'scalar' && Array.isArray(value))
      for (const item of value) this.add(item, type.item);
  }

  private countsFor(value: unknown, type: Description): Map<unknown, number> {
    let counts = this.counts.get(type);
    if (!counts) this.counts.set(type, (counts = [new WeakMap(), new Map<unknown, number>()]));
    return counts[isObject(value) ? 0 : 1] as Map<unknown, number>;
  }
}
