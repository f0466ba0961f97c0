import { LimitError, type Limits } from '#core/public';
import { isLargerThan } from '../shared/record-size';
import { syntaxError, type JsonText } from './parse-json';

const [QUOTE, BACKSLASH, COMMA, LF, CR] = [34, 92, 44, 10, 13];
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [91, 93, 123, 125];

const EXPECTED = {
  start: '[ to start a list',
  first: 'a value or ]',
  next: 'a value',
  gap: ', or ]',
  end: 'the end of the JSON',
};

/** Cuts a JSON array into its items as it arrives. JSON.parse then judges each item. */
export class ArraySplitter {
  private state: keyof typeof EXPECTED | 'item' = 'start';
  private line = 1;
  private previous = 0;
  /** Characters in earlier chunks. */
  private position = 0;
  private item = { text: '', line: 0, position: 0 };
  private depth = 0;
  private inString = false;
  private escaped = false;

  constructor(private readonly limits: Limits) {}

  *push(chunk: string): Generator<JsonText> {
    let start = 0;
    for (let at = 0; at < chunk.length; at++) {
      const code = chunk.charCodeAt(at);
      if (code === CR || (code === LF && this.previous !== CR)) this.line++;
      this.previous = code;
      if (
        this.state === 'item' &&
        this.depth === 0 &&
        !this.inString &&
        (code === COMMA || code === CLOSE_LIST || code <= 32)
      ) {
        yield this.finishItem(chunk.slice(start, at));
      }
      if (this.state !== 'item') {
        if (!this.startsItem(code, at)) continue;
        start = at;
      }
      if (this.closesItem(code)) yield this.finishItem(chunk.slice(start, at + 1));
    }
    if (this.state === 'item') {
      this.item.text += chunk.slice(start);
      if (this.item.text.length > this.limits.record) throw this.tooLarge();
    }
    this.position += chunk.length;
  }

  end(): void {
    if (this.state === 'end') return;
    throw syntaxError(
      this.state === 'item' ? 'the rest of the item' : EXPECTED[this.state],
      '',
      this.line,
      this.position,
    );
  }

  /** Follows the array's own punctuation. */
  private startsItem(code: number, at: number): boolean {
    const state = this.state as keyof typeof EXPECTED;
    if (code === 32 || code === 9 || code === LF || code === CR) return false;
    if (state === 'start' && code === OPEN_LIST) this.state = 'first';
    else if (state === 'gap' && code === COMMA) this.state = 'next';
    else if ((state === 'gap' || state === 'first') && code === CLOSE_LIST) this.state = 'end';
    else if ((state === 'first' || state === 'next') && code !== COMMA && code !== CLOSE_LIST)
      this.state = 'item';
    else
      throw syntaxError(EXPECTED[state], String.fromCharCode(code), this.line, this.position + at);
    if (this.state !== 'item') return false;
    this.item = { text: '', line: this.line, position: this.position + at };
    return true;
  }

  private closesItem(code: number): boolean {
    if (this.inString) {
      // A raw line break can't stand in a string. Ending the item there reports the missing quote on its own line.
      if (code === LF) return true;
      if (this.escaped) this.escaped = false;
      else if (code === BACKSLASH) this.escaped = true;
      else if (code === QUOTE) this.inString = false;
    } else if (code === QUOTE) this.inString = true;
    else if (code === CLOSE_LIST || code === CLOSE_OBJECT) return --this.depth <= 0;
    else if ((code === OPEN_LIST || code === OPEN_OBJECT) && ++this.depth >= this.limits.depth) {
      throw new LimitError('depth', this.limits.depth, this.line);
    }
    return false;
  }

  private finishItem(rest: string): JsonText {
    this.item.text += rest;
    if (isLargerThan(this.item.text, this.limits.record)) throw this.tooLarge();
    this.state = 'gap';
    return this.item;
  }

  private tooLarge(): LimitError {
    return new LimitError('record', this.limits.record, this.item.line);
  }
}
