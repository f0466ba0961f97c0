import { LimitError, type Limits } from '#core/public';
import { isLargerThan } from '../shared/record-size';
import { syntaxError, type JsonText } from './parse-json';

const TAB = 9;
const LF = 10;
const CR = 13;
const SPACE = 32;
const QUOTE = 34;
const COMMA = 44;
const OPEN_BRACKET = 91;
const BACKSLASH = 92;
const CLOSE_BRACKET = 93;
const OPEN_BRACE = 123;
const CLOSE_BRACE = 125;

type State = 'beforeArray' | 'afterOpen' | 'inItem' | 'afterItem' | 'afterComma' | 'afterArray';

/** What must come next in each state. It continues "Expected …". */
const EXPECTED: Record<State, string> = {
  beforeArray: '[ to start a list',
  afterOpen: 'a value or ]',
  inItem: 'the rest of the item',
  afterItem: ', or ]',
  afterComma: 'a value',
  afterArray: 'the end of the JSON',
};

/**
 * Cuts a JSON array into the texts of its items, as it arrives. It checks only the array's own
 * punctuation: whether an item is valid is left to `JSON.parse`.
 */
export class ArraySplitter {
  private state: State = 'beforeArray';
  private line = 1;
  private previousCode = 0;
  /** Where the current chunk starts in the body, in characters. */
  private chunkPosition = 0;

  /** The item being read. Its `text` has what earlier chunks held of it. */
  private item = { text: '', line: 0, position: 0 };
  /** How many lists and objects are open inside the item. */
  private depth = 0;
  private inString = false;
  private afterBackslash = false;

  constructor(private readonly limits: Limits) {}

  /** Takes the next chunk, and yields the items that end in it. */
  *push(chunk: string): Generator<JsonText> {
    let itemStart = 0;
    for (let at = 0; at < chunk.length; at++) {
      const code = chunk.charCodeAt(at);
      const isLineBreak = code === CR || (code === LF && this.previousCode !== CR);
      if (isLineBreak) this.line++;
      this.previousCode = code;

      if (this.state === 'inItem' && this.isAfterScalar(code)) {
        yield this.finishItem(chunk.slice(itemStart, at));
      }

      if (this.state !== 'inItem') {
        const startsItem = this.scanBetweenItems(code, at);
        if (!startsItem) continue;
        itemStart = at;
      }

      const endsItem = this.inString ? this.scanInString(code) : this.scanInItem(code);
      if (endsItem) yield this.finishItem(chunk.slice(itemStart, at + 1));
    }

    if (this.state === 'inItem') {
      this.item.text += chunk.slice(itemStart);
      if (this.item.text.length > this.limits.record) throw this.itemTooLargeError();
    }
    this.chunkPosition += chunk.length;
  }

  /** Call this after the last chunk. It throws if the array is cut off. */
  end(): void {
    if (this.state === 'afterArray') return;
    throw syntaxError(EXPECTED[this.state], '', this.line, this.chunkPosition);
  }

  /** An item such as `12` has no closing bracket, so only the character after it shows its end. */
  private isAfterScalar(code: number): boolean {
    if (this.depth !== 0 || this.inString) return false;
    return code === COMMA || code === CLOSE_BRACKET || code <= SPACE;
  }

  /** Follows the array's own punctuation. Returns whether the character starts an item. */
  private scanBetweenItems(code: number, indexInChunk: number): boolean {
    if (code === SPACE || code === TAB || code === LF || code === CR) return false;

    const position = this.chunkPosition + indexInChunk;
    const state = nextState(this.state, code);
    if (state === undefined) {
      throw syntaxError(EXPECTED[this.state], String.fromCharCode(code), this.line, position);
    }

    this.state = state;
    if (state !== 'inItem') return false;

    this.item = { text: '', line: this.line, position };
    return true;
  }

  /** Follows an item's brackets and quotes. Returns whether the character is the item's last. */
  private scanInItem(code: number): boolean {
    if (code === QUOTE) {
      this.inString = true;
    } else if (code === CLOSE_BRACKET || code === CLOSE_BRACE) {
      this.depth--;
      return this.depth <= 0;
    } else if (code === OPEN_BRACKET || code === OPEN_BRACE) {
      this.depth++;
      // The array itself is a level too, hence `>=`.
      if (this.depth >= this.limits.depth) {
        throw new LimitError('depth', this.limits.depth, this.line);
      }
    }
    return false;
  }

  /** Follows a string to its closing quote. Returns whether the character is the item's last. */
  private scanInString(code: number): boolean {
    // A string can't hold a raw line break. Ending the item here has the missing quote reported on
    // its own line.
    if (code === LF) return true;

    if (this.afterBackslash) this.afterBackslash = false;
    else if (code === BACKSLASH) this.afterBackslash = true;
    else if (code === QUOTE) this.inString = false;
    return false;
  }

  private finishItem(rest: string): JsonText {
    this.item.text += rest;
    if (isLargerThan(this.item.text, this.limits.record)) throw this.itemTooLargeError();

    this.state = 'afterItem';
    return this.item;
  }

  private itemTooLargeError(): LimitError {
    return new LimitError('record', this.limits.record, this.item.line);
  }
}

/** The state after a character outside the items. Undefined if it may not stand there. */
function nextState(state: State, code: number): State | undefined {
  if (state === 'beforeArray') return code === OPEN_BRACKET ? 'afterOpen' : undefined;
  if (code === COMMA) return state === 'afterItem' ? 'afterComma' : undefined;

  if (code === CLOSE_BRACKET) {
    const mayClose = state === 'afterOpen' || state === 'afterItem';
    return mayClose ? 'afterArray' : undefined;
  }

  const mayStartItem = state === 'afterOpen' || state === 'afterComma';
  return mayStartItem ? 'inItem' : undefined;
}
