import type { Description } from '../descriptions/description';

/**
 * The values that one type's `fromPlain` and `fromText` gave out. What a converter returns is validated exactly once,
 * since a schema's transform can't run on its own output. Those two methods know nothing of the read that calls them,
 * so each result has a receipt here until a converter hands it in, alone or inside another value.
 */
export class Receipts {
  private static readonly byType = new WeakMap<Description, Receipts>();

  private readonly objects = new WeakSet<object>();
  /** How many receipts each single value has. Another request may send the same one, so they last for one turn only. */
  private readonly singles = new Map<unknown, number>();
  /** Nearly every receipt is used up before the next is made, and so never needs those two. */
  private newest: { value: unknown } | undefined;

  static of(type: Description): Receipts {
    let receipts = Receipts.byType.get(type);
    if (!receipts) Receipts.byType.set(type, (receipts = new Receipts()));
    return receipts;
  }

  issue(value: unknown): void {
    if (this.newest) this.file(this.newest.value);
    this.newest = { value };
  }

  /** Whether the value has a receipt, which is then used up. */
  redeem(value: unknown): boolean {
    if (this.newest && this.newest.value === value) {
      this.newest = undefined;
      return true;
    }
    if (isObject(value)) return this.objects.delete(value);
    const count = this.singles.get(value) ?? 0;
    if (count > 0) this.singles.set(value, count - 1);
    return count > 0;
  }

  private file(value: unknown): void {
    if (isObject(value)) {
      this.objects.add(value);
      return;
    }
    if (this.singles.size === 0) setImmediate(() => this.singles.clear()).unref();
    this.singles.set(value, (this.singles.get(value) ?? 0) + 1);
  }
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}
