import { DEFAULT_LIMITS, type Limits } from '../limits';
import { LimitError } from '../problems/limit-error';

/** About how many bytes of the heap each thing takes. A slot is the room for one field, key or item, filled or not. An entry is one in a hash table. */
export const SIZE = { slot: 8, entry: 64, value: 16, object: 32, list: 160, date: 96, bytes: 300 };

/** A schema's input is still held while the schema builds its output. */
export const SCHEMA_COPIES = 2;

/** How much of the heap a body's values may take, for each of its `items`. A heap of 256 MB has room for the default. */
const HEAP_PER_ITEM = 150;

/** The size of an object that is filled key by key. With more than a few keys, V8 makes it a hash table. */
export function sizeOfMap(keys: readonly string[]): number {
  return (
    SIZE.object + keys.length * (keys.length > 16 ? SIZE.entry : SIZE.slot) + sizeOfIndexes(keys)
  );
}

/** V8 keeps a key such as `1000` in an array, with a slot for each number below it and more to spare. */
export function sizeOfIndexes(keys: readonly string[]): number {
  let slots = 0;
  // Such keys come first, in ascending order. After a gap of 1,024 or past some thousand slots, V8 gives the array up.
  for (const key of keys) {
    if (!/^\d+$/.test(key) || Number(key) >= slots + 1024 || slots > 10_000) break;
    slots = Math.max(slots, Number(key) * 2);
  }
  return slots * SIZE.slot;
}

/** Counts what binding builds, which a wide type or a workbook's shared string makes far larger than the body. */
export class Budget {
  /** In bytes of the heap. */
  private spent = 0;
  private items = 0;
  private readonly maxItems: number;
  private readonly maxBytes: number;

  /** With no limits, as outside a read, nothing is too much. */
  constructor(limits?: Limits) {
    this.maxItems = limits?.items ?? Infinity;
    // A lower limit asks for fewer rows, not for narrower ones.
    this.maxBytes = Math.max(this.maxItems, DEFAULT_LIMITS.items) * HEAP_PER_ITEM;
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
