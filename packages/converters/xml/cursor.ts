import { ReadError } from '#core/public';
import { quote } from '#internal';

/** A place in the part of a document that is at hand. It only moves forward. */
export class Cursor {
  at = 0;
  /** Where each mark next occurs, so that none is searched for twice over the same text. */
  private newline: number;
  private ampersand = -1;
  private cdataEnd = -1;

  constructor(
    readonly text: string,
    private line: number,
  ) {
    this.newline = this.find('\n', 0);
  }

  lineAt(offset: number): number {
    for (; this.newline < offset; this.newline = this.find('\n', this.newline + 1)) this.line++;
    return this.line;
  }

  /** Each of these three gives the text's length where the mark is missing. */
  find(mark: string, from: number): number {
    const at = this.text.indexOf(mark, from);
    return at < 0 ? this.text.length : at;
  }

  nextAmpersand(from: number): number {
    return this.ampersand < from ? (this.ampersand = this.find('&', from)) : this.ampersand;
  }

  nextCdataEnd(from: number): number {
    return this.cdataEnd < from ? (this.cdataEnd = this.find(']]>', from)) : this.cdataEnd;
  }

  /** Moves past what a sticky pattern matches, and tells whether it did. */
  skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) return false;
    this.at = pattern.lastIndex;
    return true;
  }

  /** The offset after a construct's closing mark. */
  closing(mark: string, from: number, what: string): number {
    const at = this.text.indexOf(mark, from);
    return at < 0
      ? this.fail(`This ${what} is never closed. Send all of the document.`)
      : at + mark.length;
  }

  unexpected(expected: string): never {
    const found = this.text.slice(this.at, this.at + 20);
    return this.fail(
      `Expected ${expected}, but ${found ? `found ${quote(found)}` : 'the document ends'}. Send well-formed XML.`,
    );
  }

  fail(message: string, offset = this.at): never {
    throw new ReadError(message, { line: this.lineAt(offset) });
  }
}
