import { AsyncLocalStorage } from 'node:async_hooks';
import { isObject } from '#internal';
import type { Description } from '../descriptions/description';
import type { Limits } from '../limits';

/** How many times `fromPlain` or `fromText` returned each value. */
interface ValueCounts {
  get(value: unknown): number | undefined;
  set(value: unknown, count: number): void;
  delete(value: unknown): void;
}

const storage = new AsyncLocalStorage<ReadContext>();

/**
 * The validated objects of all reads, until the read in whose context they were made takes them.
 * A converter may call `fromPlain` from a queue that several reads share, and so in the context of
 * another read. An object, unlike a number or a string, is then still recognized by its identity.
 */
const unclaimedObjects = new WeakMap<object, Description>();

/**
 * The context of one read by a user's converter. The converter's result is validated afterwards,
 * except for the values that it got from `fromPlain` or `fromText`, which this class records. They
 * must not be validated twice, since a schema's transform can't run on its own output.
 */
export class ReadContext {
  /** Objects are held weakly, since a stream's converter may drop many of them. */
  private readonly countsByType = new Map<
    Description,
    { objects: ValueCounts; primitives: ValueCounts }
  >();

  constructor(readonly limits: Limits) {}

  /** The context of the converter that is running. It lasts across the converter's `await`s. */
  static get current(): ReadContext | undefined {
    return storage.getStore();
  }

  static addValidated(value: unknown, type: Description): void {
    if (isObject(value)) unclaimedObjects.set(value, type);
    ReadContext.current?.add(value, type);
  }

  run<T>(work: () => T): T {
    return storage.run(this, work);
  }

  /** As `run`, for a stream. Its converter runs in each `next`, so each gets the context. */
  iterate<T>(openStream: () => AsyncIterable<T>): AsyncIterable<T> {
    async function* openLazily(): AsyncGenerator<T, void> {
      yield* openStream();
    }

    const items = openLazily();
    const iterator = {
      next: () => this.run(() => items.next()),
      return: () => items.return(),
    };
    return { [Symbol.asyncIterator]: () => iterator };
  }

  /** Whether the value is validated already. Each `true` uses up one call of `addValidated`. */
  takeValidated(value: unknown, type: Description): boolean {
    const counts = this.countsFor(value, type);
    const count = counts.get(value) ?? 0;
    if (count === 0) return isObject(value) && unclaimedObjects.get(value) === type;

    if (count > 1) counts.set(value, count - 1);
    else counts.delete(value);
    if (isObject(value)) unclaimedObjects.delete(value);
    return true;
  }

  private add(value: unknown, type: Description): void {
    const counts = this.countsFor(value, type);
    counts.set(value, (counts.get(value) ?? 0) + 1);

    // A list's items are recorded too, since the converter may return a sorted or filtered copy.
    if (type.kind === 'list' && type.item.kind !== 'scalar' && Array.isArray(value)) {
      for (const item of value) this.add(item, type.item);
    }
  }

  private countsFor(value: unknown, type: Description): ValueCounts {
    let counts = this.countsByType.get(type);
    if (!counts) {
      counts = { objects: new WeakMap<object, number>(), primitives: new Map<unknown, number>() };
      this.countsByType.set(type, counts);
    }
    return isObject(value) ? counts.objects : counts.primitives;
  }
}
