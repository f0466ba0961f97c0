import { randomUUID } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { HttpError } from 'conneg';
import type { Fill, Order, Quote } from './models';

/** `id` is no declared field, so it is sent as an event's id and never in its data. */
export interface Change extends Quote {
  readonly id: string;
}

const KEPT_CHANGES = 1000;

/** The prices, which live in memory. It knows no format and no socket. */
export class Market {
  private readonly prices = new Map([
    ['ACME', 101.25],
    ['KELP', 18.4],
    ['OAKS', 56.1],
    ['TIDE', 242.75],
  ]);
  private readonly changes: Change[] = [];
  private readonly events = new EventEmitter().setMaxListeners(0);
  /** Tells this process's ids from another replica's. */
  private readonly run = randomUUID().slice(0, 8);
  private count = 0;

  quotes(): Quote[] {
    return Array.from(this.prices, ([symbol, price]) => ({ symbol, price }));
  }

  set({ symbol, price }: Quote): void {
    this.prices.set(symbol, price);
    this.changes.push({ symbol, price, id: `${this.run}-${++this.count}` });
    if (this.changes.length > KEPT_CHANGES) this.changes.shift();
    this.events.emit('change');
  }

  fill({ symbol, quantity }: Order): Fill {
    const price = this.prices.get(symbol);
    if (price === undefined)
      throw new HttpError(422, `Nothing is traded as ${symbol}.`, { code: 'unknown-symbol' });
    return { symbol, quantity, price };
  }

  /** Each change after the one with `lastId`, or from now on. Where those are no longer known, all prices stand in. */
  async *changesAfter(lastId: string | undefined, signal: AbortSignal): AsyncGenerator<Change> {
    let seen =
      lastId === undefined
        ? this.count
        : lastId.startsWith(this.run)
          ? Number(lastId.split('-')[1])
          : NaN;
    for (;;) {
      const missed = this.count - seen;
      const id = `${this.run}-${(seen = this.count)}`;
      if (missed === 0) await once(this.events, 'change', { signal });
      else if (missed > 0 && missed <= this.changes.length) yield* this.changes.slice(-missed);
      else yield* this.quotes().map((quote) => ({ ...quote, id }));
    }
  }
}
