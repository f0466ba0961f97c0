import { LimitError, type Limits } from '#core/public';
import { findClosingQuote } from './json-source';

const QUOTE = 34;
const OPEN_BRACKET = 91;
const OPEN_BRACE = 123;
const CLOSE_BRACE = 125;

/** A key that V8 takes for an array index, such as `"1000"`. Its digits may be escaped. */
const INDEX_KEY = /"(?:\d|\\u003\d){2,10}"\s*:/y;
/** V8 gives an object with such a key a hash table, which is as large as two more objects. */
const ITEMS_PER_INDEX_TABLE = 2;

/** Holds one body to the `items` limit. Count items before building them, to save the memory. */
export class ItemCounter {
  private readonly limit: number;
  private count = 0;

  constructor(limits?: Limits) {
    this.limit = limits?.items ?? Infinity;
  }

  /** Throws a `LimitError` once the total is past the limit. */
  add(items: number, line?: number): void {
    this.count += items;
    if (this.count > this.limit) throw new LimitError('items', this.limit, line);
  }

  /** Adds the objects and lists inside a JSON value, without the value itself. */
  addJson(text: string, line?: number): void {
    const innerItems = countJsonItems(text) - 1;
    if (innerItems > 0) this.add(innerItems, line);
  }
}

function countJsonItems(text: string): number {
  let count = 0;
  let objectDepth = 0;
  /** The depths of the open objects that have been counted for an index key. */
  const countedDepths: number[] = [];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === OPEN_BRACKET) {
      count++;
    } else if (code === OPEN_BRACE) {
      count++;
      objectDepth++;
    } else if (code === CLOSE_BRACE) {
      if (countedDepths.at(-1) === objectDepth) countedDepths.pop();
      objectDepth--;
    } else if (code === QUOTE) {
      if (countedDepths.at(-1) !== objectDepth && isIndexKey(text, at)) {
        count += ITEMS_PER_INDEX_TABLE;
        countedDepths.push(objectDepth);
      }
      at = findClosingQuote(text, at);
    }
  }
  return count;
}

function isIndexKey(text: string, offset: number): boolean {
  INDEX_KEY.lastIndex = offset;
  return INDEX_KEY.test(text);
}
