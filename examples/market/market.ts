import { HttpError } from 'conneg';
import type { Fill, Order, Quote } from './models';

/** The prices, which live in memory. It knows no format and no socket. */
export class Market {
  private readonly prices = new Map([
    ['ACME', 101.25],
    ['KELP', 18.4],
    ['OAKS', 56.1],
    ['TIDE', 242.75],
  ]);

  quotes(): Quote[] {
    return Array.from(this.prices, ([symbol, price]) => ({ symbol, price }));
  }

  set({ symbol, price }: Quote): void {
    this.prices.set(symbol, price);
  }

  fill({ symbol, quantity }: Order): Fill {
    const price = this.prices.get(symbol);
    if (price === undefined) throw new HttpError(422, `Nothing is traded as ${symbol}.`, { code: 'unknown-symbol' });
    return { symbol, quantity, price };
  }
}
