import type { Description } from '../descriptions/description';

/**
 * The values that one type's `fromPlain` and `fromText` gave out. What a converter returns is validated exactly once,
 * since a schema's transform can't run on its own output. Those two methods know nothing of the read that calls them,
 * so each result has a receipt here until a converter hands it in, alone or inside another value.
 */
export class Receipts {
  private static readonly byType = new WeakMap<Description, Receipts>();

  private readonly objects = new WeakSet<object>();
  /** Nearly every receipt is used up before the next is made, and so never needs the costly set. */
  private newest: { value: unknown } | undefined;

  static of(type: Description): Receipts {
    let receipts = Receipts.byType.get(type);
    if (!receipts) Receipts.byType.set(type, (receipts = new Receipts()));
    return receipts;
  }

  issue(value: unknown): void {
    const earlier = this.newest?.value;
    if (isObject(earlier)) this.objects.add(earlier);
    this.newest = { value };
  }

  /** Whether the value has a receipt, which is then used up. */
  redeem(value: unknown): boolean {
    if (!this.newest || this.newest.value !== value) return isObject(value) && this.objects.delete(value);
    this.newest = undefined;
    return true;
  }
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}
