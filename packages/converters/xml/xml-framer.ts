import { HttpError, LimitError, type Limits } from '#core/public';
import { quote } from '#internal';
import { ItemCounter } from '../shared/item-counter';
import { Cursor } from './cursor';
import { CDATA_START, COMMENT_START, findSafeTextEnd, isMarkupComplete } from './markup';
import { RecordMeter } from './record-meter';
import * as wellFormed from './well-formed';
import { FORBIDDEN_CHAR, normalizeWhitespace, shortenName } from './xml-syntax';

/**
 * A part of a document that is well-formed so far. It is never cut inside a tag or a reference, but
 * its tags needn't balance: `12</price></book><book>` is a fragment.
 */
export interface Fragment {
  /** The text without the XML declaration, DOCTYPE, comments and processing instructions. */
  markup: string;
  /** The line of each start tag in `markup`, in order. */
  readonly startTagLines: number[];
  /** How many elements are open at the fragment's start. */
  readonly depthBefore: number;
  /** The fewest elements that are open anywhere in the fragment. */
  minDepth: number;
  /** How many elements are open at the fragment's end. */
  depthAfter: number;
  /** What is wrong with the text right after the fragment. If set, no fragment follows. */
  error: HttpError | undefined;
}

export interface FramerOptions {
  readonly limits: Limits;
  /**
   * Whether the root's children are handed on one by one. If so, the `record` limit applies to each
   * child, and the `items` limit doesn't apply.
   */
  readonly isStreamed: boolean;
  readonly ignoresDoctype: boolean;
}

// An incomplete construct, such as a huge comment, is scanned again when more text arrives. To keep
// the total work linear, each character that arrives pays for only so many rescanned ones.
const MAX_RESCANS_PER_CHAR = 8;
const INITIAL_RESCAN_BUDGET = 4096;

/** The parser takes much memory for each tab in a tag, so a longer tag gets spaces in its place. */
const MAX_VERBATIM_TAG_LENGTH = 4096;

const DOCTYPE_START = '<!DOCTYPE';
const SLASH = '/'.charCodeAt(0);
const QUESTION_MARK = '?'.charCodeAt(0);
const EXCLAMATION_MARK = '!'.charCodeAt(0);

/**
 * Cuts a document into fragments as its text arrives, because fast-xml-parser can't stream. On the
 * way it checks that the document is well-formed and within the limits.
 */
export class XmlFramer {
  /** The names of the open elements, the root first. */
  private readonly openNames: string[] = [];
  private hasRoot = false;
  /** Before the root, this decides whether an XML declaration or a DOCTYPE may still come. */
  private stage: 'start' | 'prolog' | 'after doctype' = 'start';

  /** The text that is not yet in a fragment, and the line on which it starts. */
  private pendingText = '';
  private pendingLine = 1;
  private lastChunkEndedInCr = false;
  private rescanBudget = INITIAL_RESCAN_BUDGET;
  /** The offset up to which the cursor's text has been copied into the current fragment. */
  private copiedUpTo = 0;

  private readonly itemCounter: ItemCounter;
  /** Present only if the document is streamed. */
  private readonly recordMeter: RecordMeter | undefined;

  constructor(private readonly options: FramerOptions) {
    const { limits, isStreamed } = options;
    this.itemCounter = new ItemCounter(limits);
    this.recordMeter = isStreamed ? new RecordMeter(limits.record) : undefined;
  }

  /** Takes more of the document. Returns nothing while it waits for the end of a long construct. */
  push(chunk: string): Fragment | undefined {
    const text = this.normalizeLineEnds(chunk);

    const forbiddenOffset = text.search(FORBIDDEN_CHAR);
    if (forbiddenOffset >= 0) return this.cutAtForbiddenChar(text, forbiddenOffset);

    this.rescanBudget += text.length * MAX_RESCANS_PER_CHAR;
    if (this.pendingText.length > this.rescanBudget) {
      this.pendingText += text;
      return undefined;
    }
    return this.cut(text, false, (cursor) => this.checkUnfinishedRecord(cursor));
  }

  /** Returns the last fragment, once all of the document has been pushed. */
  end(): Fragment {
    return this.cut('', true, (cursor) => this.checkDocumentEnd(cursor));
  }

  /** Turns CRLF and CR into LF (XML 1.0 §2.11). A CRLF may be split between two chunks. */
  private normalizeLineEnds(chunk: string): string {
    const completesCrLf = this.lastChunkEndedInCr && chunk.startsWith('\n');
    this.lastChunkEndedInCr = chunk.endsWith('\r');

    const text = completesCrLf ? chunk.slice(1) : chunk;
    return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
  }

  /** The text before the character is still checked, so that an earlier error is reported first. */
  private cutAtForbiddenChar(text: string, offset: number): Fragment {
    const message = `XML forbids the character ${quote(text.charAt(offset))}. Remove it.`;
    const failAtEnd = (cursor: Cursor): never => cursor.fail(message, cursor.text.length);
    return this.cut(text.slice(0, offset), false, failAtEnd);
  }

  /**
   * Makes a fragment of the complete constructs in the pending text and `newText`. `checkEnd` runs
   * after the last of them. An `HttpError` ends the fragment, and becomes its `error`.
   */
  private cut(newText: string, isLast: boolean, checkEnd: (cursor: Cursor) => void): Fragment {
    const fragment = createFragment(this.openNames.length);
    const cursor = new Cursor(this.pendingText + newText, this.pendingLine);
    const lastTagStart = cursor.text.lastIndexOf('<');
    this.copiedUpTo = 0;
    this.rescanBudget -= this.pendingText.length;

    let checkedUpTo = 0;
    try {
      while (this.scanConstruct(cursor, fragment, isLast, lastTagStart)) {
        checkedUpTo = cursor.offset;
      }
      checkEnd(cursor);
    } catch (error) {
      if (!(error instanceof HttpError)) throw error;
      fragment.error = error;
    }

    fragment.markup += cursor.text.slice(this.copiedUpTo, checkedUpTo);
    fragment.depthAfter = this.openNames.length;
    this.pendingText = cursor.text.slice(checkedUpTo);
    this.pendingLine = cursor.lineAt(checkedUpTo);
    return fragment;
  }

  /** Checks one construct and moves past it. Returns false if no complete one is left. */
  private scanConstruct(
    cursor: Cursor,
    fragment: Fragment,
    isLast: boolean,
    lastTagStart: number,
  ): boolean {
    const { text, offset } = cursor;
    if (offset === text.length) return false;

    const markupStart = cursor.find('<', offset);
    if (markupStart > offset) {
      const mayContinue = !isLast && markupStart === text.length;
      return this.scanText(cursor, mayContinue ? findSafeTextEnd(text, offset) : markupStart);
    }

    const secondChar = text.charCodeAt(offset + 1);
    const isTag = secondChar !== QUESTION_MARK && secondChar !== EXCLAMATION_MARK;
    // A tag can't contain "<", so of the tags only the last one can be incomplete.
    const mayBeIncomplete = !isLast && (!isTag || offset === lastTagStart);
    if (mayBeIncomplete && !isMarkupComplete(text, offset)) return false;

    if (secondChar === SLASH) this.scanEndTag(cursor, fragment);
    else if (isTag) this.scanStartTag(cursor, fragment);
    else if (this.isAtCdata(cursor)) wellFormed.checkCdata(cursor);
    else this.scanOmittedMarkup(cursor, fragment);
    return true;
  }

  private isAtCdata({ text, offset }: Cursor): boolean {
    return this.openNames.length > 0 && text.startsWith(CDATA_START, offset);
  }

  /** Returns false if there is no text before `end`. */
  private scanText(cursor: Cursor, end: number): boolean {
    if (end === cursor.offset) return false;

    if (this.openNames.length > 0) wellFormed.checkText(cursor, end);
    else wellFormed.checkTextOutsideRoot(cursor, end);

    if (this.stage === 'start') this.stage = 'prolog';
    return true;
  }

  private scanStartTag(cursor: Cursor, fragment: Fragment): void {
    const { limits, isStreamed } = this.options;
    const start = cursor.offset;
    const line = cursor.lineAt(start);
    const name = wellFormed.checkStartTag(cursor, limits.fields);

    const ancestorCount = this.openNames.length;
    const isRoot = ancestorCount === 0;
    if (isRoot && this.hasRoot) {
      cursor.fail('Found a second root element. Put one element around both.', start);
    }
    this.hasRoot = true;

    // Only ancestors count: the innermost element holds a value, which is no level in JSON either.
    if (ancestorCount > limits.depth) throw new LimitError('depth', limits.depth, line);
    // The root is not counted, so that a list may have as many items as in a table.
    if (!isRoot && !isStreamed) this.itemCounter.add(1, line);

    const isChildOfRoot = ancestorCount === 1;
    if (isChildOfRoot) this.recordMeter?.startRecord(start, line);

    const isSelfClosing = cursor.text.charCodeAt(cursor.offset - '/>'.length) === SLASH;
    if (!isSelfClosing) this.openNames.push(name);
    else if (isChildOfRoot) this.recordMeter?.check(cursor.text, cursor.offset);

    fragment.startTagLines.push(line);
    if (cursor.offset - start > MAX_VERBATIM_TAG_LENGTH) {
      const tag = cursor.text.slice(start, cursor.offset);
      this.replaceMarkup(cursor, fragment, start, normalizeWhitespace(tag));
    }
  }

  private scanEndTag(cursor: Cursor, fragment: Fragment): void {
    const { openNames } = this;
    wellFormed.checkEndTag(cursor, openNames[openNames.length - 1]);

    const closesChildOfRoot = openNames.length === 2;
    if (closesChildOfRoot) this.recordMeter?.check(cursor.text, cursor.offset);

    openNames.pop();
    if (openNames.length < fragment.minDepth) fragment.minDepth = openNames.length;
  }

  /** Checks a processing instruction, a comment or a DOCTYPE, and leaves it out of the fragment. */
  private scanOmittedMarkup(cursor: Cursor, fragment: Fragment): void {
    const { text, offset: start } = cursor;

    if (text[start + 1] === '?') {
      const isDocumentStart = !this.hasRoot && this.stage === 'start';
      wellFormed.checkProcessingInstruction(cursor, isDocumentStart);
    } else if (text.startsWith(COMMENT_START, start)) {
      wellFormed.checkComment(cursor);
    } else if (text.slice(start, start + DOCTYPE_START.length).toUpperCase() === DOCTYPE_START) {
      const isInPlace = !this.hasRoot && this.stage !== 'after doctype';
      wellFormed.checkDoctype(cursor, this.options.ignoresDoctype, isInPlace);
      this.stage = 'after doctype';
    } else {
      cursor.failExpecting('a comment, or CDATA inside an element');
    }

    if (this.stage === 'start') this.stage = 'prolog';
    this.replaceMarkup(cursor, fragment, start, '');
  }

  /** Puts `markup` into the fragment in place of the text from `start` up to the cursor. */
  private replaceMarkup(cursor: Cursor, fragment: Fragment, start: number, markup: string): void {
    fragment.markup += cursor.text.slice(this.copiedUpTo, start) + markup;
    this.copiedUpTo = cursor.offset;
  }

  /**
   * All that a stream holds in memory counts against the `record` limit: the root's open child, and
   * any incomplete construct, even one between two children.
   */
  private checkUnfinishedRecord(cursor: Cursor): void {
    const { recordMeter } = this;
    if (!recordMeter) return;

    const isInsideRecord = this.openNames.length > 1;
    if (!isInsideRecord) recordMeter.startRecord(cursor.offset, cursor.lineAt(cursor.offset));

    recordMeter.check(cursor.text, cursor.text.length);
    recordMeter.endFragment(cursor.text, cursor.offset);
  }

  private checkDocumentEnd(cursor: Cursor): void {
    const unclosedName = this.openNames.at(-1);
    if (unclosedName !== undefined) {
      const tag = `<${shortenName(unclosedName)}>`;
      cursor.fail(`The document ends before ${tag} is closed. Send all of it.`);
    }
    if (!this.hasRoot) cursor.fail('The document has no root element. Send XML.');
  }
}

function createFragment(depth: number): Fragment {
  return {
    markup: '',
    startTagLines: [],
    depthBefore: depth,
    minDepth: depth,
    depthAfter: depth,
    error: undefined,
  };
}
