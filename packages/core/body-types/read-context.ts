import { AsyncLocalStorage } from 'node:async_hooks';
import { isObject } from '#internal';
import type { Description } from '../descriptions/description';
import type { Limits } from '../limits';

const storage = new AsyncLocalStorage<ReadContext>();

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

  addValidated(value: unknown, type: Description): void {
    const counts = this.countsFor(value, type);
    counts.set(value, (counts.get(value) ?? 0) + 1);
  }

  /** Whether the value is validated. It says so once for each time that it was added. */
  takeValidated(value: unknown, type: Description): boolean {
    const counts = this.countsFor(value, type);
    const count = counts.get(value) ?? 0;
    if (count > 1) counts.set(value, count - 1);
    else counts.delete(value);
    return count > 0;
  }

  private countsFor(value: unknown, type: Description): Map<unknown, number> {
    let counts = this.counts.get(type);
    if (!counts) this.counts.set(type, (counts = [new WeakMap(), new Map<unknown, number>()]));
    return counts[isObject(value) ? 0 : 1] as Map<unknown, number>;
  }
}
