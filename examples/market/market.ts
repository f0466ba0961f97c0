import { randomUUID } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { HttpError } from 'conneg';
import type { Fill, Order, Quote } from './models';

/** A new price. `id` is not a declared field, so it is sent as an event's id, not in its data. */
export interface Change extends Quote {
  readonly id: string;
}

/** How many changes a client that reconnects can catch up on. */
const MAX_HISTORY = 1000;

/** The prices, which live in memory. This class knows nothing of formats or sockets. */
export class Market {
  private readonly prices = new Map([
    ['ACME', 101.25],
    ['KELP', 18.4],
    ['OAKS', 56.1],
    ['TIDE', 242.75],
  ]);
  private readonly history: Change[] = [];
  private readonly events = new EventEmitter().setMaxListeners(0);
  /** A change's id is `<replicaId>-<number>`, since each replica counts its changes by itself. */
  private readonly replicaId = randomUUID().slice(0, 8);
  private changeCount = 0;

  quotes(): Quote[] {
    return Array.from(this.prices, ([symbol, price]) => ({ symbol, price }));
  }

  set({ symbol, price }: Quote): void {
    this.prices.set(symbol, price);
    this.changeCount++;
    this.history.push({ symbol, price, id: this.latestId() });
    if (this.history.length > MAX_HISTORY) this.history.shift();
    this.events.emit('change');
  }

  fill({ symbol, quantity }: Order): Fill {
    const price = this.prices.get(symbol);
    if (price === undefined) {
      throw new HttpError(422, `Nothing is traded as ${symbol}.`, { code: 'unknown-symbol' });
    }
    return { symbol, quantity, price };
  }

  /**
   * Yields each change after the one with `lastId`, or from now on if there is no `lastId`. If the
   * missed changes are not in the history, it yields all current prices instead.
   */
  async *changesAfter(lastId: string | undefined, signal: AbortSignal): AsyncGenerator<Change> {
    let seenCount = lastId === undefined ? this.changeCount : this.changeNumberOf(lastId);

    while (true) {
      const missedCount = this.changeCount - seenCount;
      const isInHistory = missedCount > 0 && missedCount <= this.history.length;
      seenCount = this.changeCount;

      if (missedCount === 0) {
        await once(this.events, 'change', { signal });
      } else if (isInHistory) {
        yield* this.history.slice(-missedCount);
      } else {
        const id = this.latestId();
        yield* this.quotes().map((quote) => ({ ...quote, id }));
      }
    }
  }

  private latestId(): string {
    return `${this.replicaId}-${this.changeCount}`;
  }

  /** NaN for another replica's id, which is never found in the history. */
  private changeNumberOf(id: string): number {
    return id.startsWith(this.replicaId) ? Number(id.split('-')[1]) : NaN;
  }
}
