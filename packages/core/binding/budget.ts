import { DEFAULT_LIMITS, type Limits } from '../limits';
import { LimitError } from '../problems/limit-error';

/** About how many bytes of the heap each thing takes. A slot is the room for one field, key or item, filled or not. */
export const SIZE = { slot: 8, value: 16, object: 32, list: 160, date: 96, bytes: 300 };

/** How much of the heap a body's values may take, for each of its `items`. A heap of 256 MB has room for the default. */
const BYTES_PER_ITEM = 150;

/** Counts what binding builds, which a wide type or a workbook's shared string makes far larger than the body. */
export class Budget {
  /** In bytes of the heap. */
  spent = 0;
  private items = 0;
  private readonly maxItems: number;
  private readonly maxBytes: number;

  /** With no limits, as outside a read, nothing is too much. */
  constructor(limits?: Limits) {
    this.maxItems = limits?.items ?? Infinity;
    // A lower limit asks for fewer rows, not for narrower ones.
    this.maxBytes = Math.max(this.maxItems, DEFAULT_LIMITS.items) * BYTES_PER_ITEM;
  }

  spend(bytes: number): void {
    this.spent += bytes;
    if (this.spent > this.maxBytes) throw new LimitError('items', this.maxItems);
  }

  /** For the items that binding cuts out of a text, which no converter has counted. */
  addItems(count: number): void {
    this.items += count;
    if (this.items > this.maxItems) throw new LimitError('items', this.maxItems);
  }
}
