import { HttpError, LimitError, type Limits } from '#core/public';
import { quote } from '#internal';
import { ItemCounter } from '../shared/item-counter';
import { Cursor } from './cursor';
import { isComplete, safeEnd } from './markup';
import * as rules from './well-formed';
import { FORBIDDEN, withSpaces } from './xml-syntax';

/** A stretch of a document, cut between two constructs, that is well-formed so far. */
export interface Piece {
  /** Without the declaration, comments and processing instructions. */
  markup: string;
  /** The line of each element that starts in it. */
  readonly lines: number[];
  /** How many elements are open before it, at the least inside it, and after it. */
  readonly depthBefore: number;
  leastDepth: number;
  depthAfter: number;
  /** What is wrong with the document after it. No piece follows. */
  failure: HttpError | undefined;
}

export interface FramerOptions {
  readonly limits: Limits;
  /** The root's children are let go one by one, so the `record` limit holds for each, and `items` doesn't. */
  readonly streamed: boolean;
  readonly ignoresDoctype: boolean;
}

/** How often, over all, each character may be looked at again because its construct wasn't complete. */
const RESCANS = 8;
/** The parser takes much memory for each tab in a tag, so a longer one is given spaces. */
const LONG_TAG = 4096;
const [SLASH, QUESTION_MARK, EXCLAMATION_MARK] = [47, 63, 33];

/** Cuts a document into pieces for the parser as its text arrives, and holds it to XML's rules and to the limits. */
export class XmlFramer {
  private readonly open: string[] = [];
  private elements = 0;
  private stage: 'start' | 'prolog' | 'after doctype' = 'start';
  /** The text that is not yet in a piece, and the line on which it starts. */
  private rest = '';
  private line = 1;
  private afterReturn = false;
  private allowance = 4096;
  /** For the root's child that is open: its line, its bytes in earlier pieces, and its start in this one. */
  private readonly child = { line: 0, bytes: 0, start: 0 };
  private keptFrom = 0;

  private readonly items: ItemCounter;

  constructor(private readonly options: FramerOptions) {
    this.items = new ItemCounter(options.limits);
  }

  /** Gives nothing while it waits for a long construct's end. */
  push(chunk: string): Piece | undefined {
    const text = this.withNewlines(chunk);
    const forbidden = text.search(FORBIDDEN);
    if (forbidden >= 0) {
      const message = `XML forbids the character ${quote(text.charAt(forbidden))}. Remove it.`;
      return this.cut(text.slice(0, forbidden), false, (cursor) =>
        cursor.fail(message, cursor.text.length),
      );
    }
    this.allowance += text.length * RESCANS;
    if (this.rest.length <= this.allowance)
      return this.cut(text, false, (cursor) => this.checkUnfinished(cursor));
    this.rest += text;
    return undefined;
  }

  end(): Piece {
    return this.cut('', true, (cursor) => {
      const unclosed = this.open.at(-1)?.slice(0, 40);
      if (unclosed !== undefined)
        cursor.fail(`The document ends before <${unclosed}> is closed. Send all of it.`);
      if (this.elements === 0) cursor.fail('The document has no root element. Send XML.');
    });
  }

  /** §2.11. */
  private withNewlines(chunk: string): string {
    const text = this.afterReturn && chunk.startsWith('\n') ? chunk.slice(1) : chunk;
    this.afterReturn = chunk.endsWith('\r');
    return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
  }

  private cut(more: string, isLast: boolean, checkEnd: (cursor: Cursor) => void): Piece {
    const depth = this.open.length;
    const piece: Piece = {
      markup: '',
      lines: [],
      depthBefore: depth,
      leastDepth: depth,
      depthAfter: depth,
      failure: undefined,
    };
    const cursor = new Cursor(this.rest + more, this.line);
    // A tag holds no "<", so only the last one can be incomplete.
    const lastTag = isLast ? Infinity : cursor.text.lastIndexOf('<');
    let done = (this.keptFrom = this.child.start = 0);
    this.allowance -= this.rest.length;
    try {
      while (this.step(cursor, piece, lastTag)) done = cursor.at;
      checkEnd(cursor);
    } catch (error) {
      if (!(error instanceof HttpError)) throw error;
      piece.failure = error;
    }
    piece.markup += cursor.text.slice(this.keptFrom, done);
    piece.depthAfter = this.open.length;
    this.rest = cursor.text.slice(done);
    this.line = cursor.lineAt(done);
    return piece;
  }

  /** Passes one construct, and tells whether there was a complete one. */
  private step(cursor: Cursor, piece: Piece, lastTag: number): boolean {
    const { text, at } = cursor;
    const next = cursor.find('<', at);
    if (next > at)
      return this.characters(
        cursor,
        next === text.length && lastTag < Infinity ? safeEnd(text, at) : next,
      );
    if (at === text.length) return false;
    const kind = text.charCodeAt(at + 1);
    const isTag = kind !== QUESTION_MARK && kind !== EXCLAMATION_MARK;
    if ((at === lastTag || (!isTag && lastTag < Infinity)) && !isComplete(text, at)) return false;
    if (kind === SLASH) this.endTag(cursor, piece);
    else if (isTag) this.startTag(cursor, piece);
    else if (this.open.length > 0 && text.startsWith('<![CDATA[', at)) rules.checkCdata(cursor);
    else this.leaveOut(cursor, piece);
    return true;
  }

  private characters(cursor: Cursor, end: number): boolean {
    if (end === cursor.at) return false;
    if (this.open.length > 0) rules.checkText(cursor, end);
    else rules.checkSpace(cursor, end);
    if (this.stage === 'start') this.stage = 'prolog';
    return true;
  }

  private startTag(cursor: Cursor, piece: Piece): void {
    const { open, options } = this;
    const { limits } = options;
    const start = cursor.at;
    const line = cursor.lineAt(start);
    const name = rules.checkStartTag(cursor, limits.fields);
    if (open.length === 0 && this.elements > 0)
      cursor.fail('Found a second root element. Put one element around both.', start);
    // The innermost element holds a value, which is no level in other formats either.
    if (open.length > limits.depth) throw new LimitError('depth', limits.depth, line);
    // The root is not counted, so that a list may have as many items as in a table.
    if (this.elements++ > 0 && !options.streamed) this.items.add(1, line);
    if (open.length === 1) Object.assign(this.child, { line, bytes: 0, start });
    if (cursor.text.charCodeAt(cursor.at - 2) !== SLASH) open.push(name);
    else if (open.length === 1) this.checkChild(cursor, cursor.at);
    piece.lines.push(line);
    if (cursor.at - start > LONG_TAG)
      this.replace(cursor, piece, start, withSpaces(cursor.text.slice(start, cursor.at)));
  }

  private endTag(cursor: Cursor, piece: Piece): void {
    const { open } = this;
    rules.checkEndTag(cursor, open[open.length - 1]);
    if (open.length === 2) this.checkChild(cursor, cursor.at);
    open.pop();
    if (open.length < piece.leastDepth) piece.leastDepth = open.length;
  }

  /** A comment, a processing instruction or a DOCTYPE. */
  private leaveOut(cursor: Cursor, piece: Piece): void {
    const { text, at } = cursor;
    const beforeRoot = this.elements === 0;
    if (text[at + 1] === '?') rules.checkInstruction(cursor, beforeRoot && this.stage === 'start');
    else if (text.startsWith('<!--', at)) rules.checkComment(cursor);
    else if (text.slice(at, at + 9).toUpperCase() === '<!DOCTYPE') {
      rules.checkDoctype(
        cursor,
        this.options.ignoresDoctype,
        beforeRoot && this.stage !== 'after doctype',
      );
      this.stage = 'after doctype';
    } else cursor.unexpected('a comment, or CDATA inside an element');
    if (this.stage === 'start') this.stage = 'prolog';
    this.replace(cursor, piece, at, '');
  }

  /** Gives the parser `markup` in place of the construct that was just passed. */
  private replace(cursor: Cursor, piece: Piece, start: number, markup: string): void {
    piece.markup += cursor.text.slice(this.keptFrom, start) + markup;
    this.keptFrom = cursor.at;
  }

  /** All that a stream holds in memory counts: the open child, and any construct that isn't complete. */
  private checkUnfinished(cursor: Cursor): void {
    const { child } = this;
    if (!this.options.streamed) return;
    if (this.open.length < 2)
      Object.assign(child, { line: cursor.lineAt(cursor.at), bytes: 0, start: cursor.at });
    this.checkChild(cursor, cursor.text.length);
    child.bytes += Buffer.byteLength(cursor.text.slice(child.start, cursor.at));
  }

  private checkChild({ text }: Cursor, end: number): void {
    const { streamed, limits } = this.options;
    const { line, bytes, start } = this.child;
    // A UTF-16 unit is three bytes at most, which spares most children the count.
    if (!streamed || bytes + (end - start) * 3 <= limits.record) return;
    if (bytes + Buffer.byteLength(text.slice(start, end)) > limits.record)
      throw new LimitError('record', limits.record, line);
  }
}
