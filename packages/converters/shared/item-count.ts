import { LimitError, type Limits } from '#core/public';

const [QUOTE, BACKSLASH, OPEN_LIST, OPEN_OBJECT] = [34, 92, 91, 123];

/** Holds one body to the `items` limit. Things are counted before they are built. */
export class ItemCount {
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
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === QUOTE) at = endOfString(text, at);
      else if (code === OPEN_LIST || code === OPEN_OBJECT) found++;
    }
    if (found > 1) this.add(found - 1, line);
  }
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
