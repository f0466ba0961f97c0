import { ReadError } from '#core/public';
import { quote } from '#internal';

/** How much of the text a message shows after "but found". */
const MAX_EXCERPT_LENGTH = 20;

/**
 * An offset into the part of a document that has arrived and is not yet parsed. The cursor
 * remembers where the next line break, `&` and `]]>` are, so that no text is searched twice.
 * Callers must therefore ask about offsets in rising order.
 */
export class Cursor {
  offset = 0;
  private newlineOffset: number;
  private ampersandOffset = -1;
  private cdataEndOffset = -1;

  /** `line` is the document's line on which `text` starts. */
  constructor(
    readonly text: string,
    private line: number,
  ) {
    this.newlineOffset = this.find('\n', 0);
  }

  lineAt(offset: number): number {
    while (this.newlineOffset < offset) {
      this.line++;
      this.newlineOffset = this.find('\n', this.newlineOffset + 1);
    }
    return this.line;
  }

  /** Like `indexOf`, but returns the text's length if there is no match. */
  find(search: string, from: number): number {
    const index = this.text.indexOf(search, from);
    return index < 0 ? this.text.length : index;
  }

  /** The offset of the next `&`, or the text's length. */
  findAmpersand(from: number): number {
    if (this.ampersandOffset < from) this.ampersandOffset = this.find('&', from);
    return this.ampersandOffset;
  }

  /** The offset of the next `]]>`, or the text's length. */
  findCdataEnd(from: number): number {
    if (this.cdataEndOffset < from) this.cdataEndOffset = this.find(']]>', from);
    return this.cdataEndOffset;
  }

  /** The offset after a closing delimiter such as `?>`. Throws if the delimiter is missing. */
  offsetAfter(delimiter: string, from: number, constructName: string): number {
    const index = this.text.indexOf(delimiter, from);
    if (index < 0) this.fail(`This ${constructName} is never closed. Send all of the document.`);
    return index + delimiter.length;
  }

  /** Moves past what a sticky pattern matches here, and returns whether it matched. */
  skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.offset;
    if (!pattern.test(this.text)) return false;

    this.offset = pattern.lastIndex;
    return true;
  }

  failExpecting(expected: string): never {
    const excerpt = this.text.slice(this.offset, this.offset + MAX_EXCERPT_LENGTH);
    const actual = excerpt ? `found ${quote(excerpt)}` : 'the document ends';
    return this.fail(`Expected ${expected}, but ${actual}. Send well-formed XML.`);
  }

  fail(message: string, offset = this.offset): never {
    throw new ReadError(message, { line: this.lineAt(offset) });
  }
}
