import { LimitError, type Limits } from '#core/public';

const [QUOTE, BACKSLASH, OPEN_LIST, OPEN_OBJECT] = [34, 92, 91, 123];

/** Holds one body to the `items` limit. Things are counted before they are built. */
export class ItemCounter {
  private readonly limit: number;
  private count = 0;

  constructor(limits?: Limits) {
    this.limit = limits?.items ?? Infinity;
  }

  add(items: number, line?: number): void {
    if ((this.count += items) > this.limit) throw new LimitError('items', this.limit, line);
  }

  /** The objects and lists inside a JSON value, without the value itself. */
  addJson(text: string, line?: number): void {
    let found = 0;
    let hasIndexKey = false;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === OPEN_LIST || code === OPEN_OBJECT) {
        found++;
        hasIndexKey = false;
      }
      if (code !== QUOTE) continue;
      if (!hasIndexKey && isIndexKey(text, at)) {
        found += 2;
        hasIndexKey = true;
      }
      at = endOfString(text, at);
    }
    if (found > 1) this.add(found - 1, line);
  }
}

const INDEX_KEY = /"(?:\d|\\u003\d){2,10}"\s*:/y;

/** For a key such as `"1000"`, V8 gives an object a hash table that is as large as two more objects. */
function isIndexKey(text: string, at: number): boolean {
  INDEX_KEY.lastIndex = at;
  return INDEX_KEY.test(text);
}

/** The offset of the closing quote, or the text's length. */
function endOfString(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); end >= 0; end = text.indexOf('"', end + 1)) {
    let before = end - 1;
    while (text.charCodeAt(before) === BACKSLASH) before--;
    if ((end - before) % 2 === 1) return end;
  }
  return text.length;
}
