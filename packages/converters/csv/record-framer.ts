import { LimitError, ReadError, type HttpError, type Limits } from '#core/public';
import { isLargerThan } from '../shared/record-size';
import { escapeForRegExp } from './csv-options';

/** One row that is not blank, before it is split into cells. */
export interface FramedRow {
  readonly text: string;
  /** The line on which it starts. */
  readonly line: number;
  /** How many cells it has. */
  readonly width: number;
  /** There is white space to trim around a cell. */
  readonly hasPadding: boolean;
  /** There is a quote inside an unquoted cell, as in `12" Singles`. */
  readonly hasLiteralQuote: boolean;
}

const TAB = 9;
const LF = 10;
const CR = 13;
const SPACE = 32;
const QUOTE = 34;
const NO_BREAK_SPACE = 0xa0;

// The scanner's states.
const BEFORE_CELL = 0;
const IN_UNQUOTED_CELL = 1;
const IN_QUOTED_CELL = 2;
/** After a quote in a quoted cell, which closes the cell unless a second quote follows. */
const AFTER_QUOTE = 3;
/** In the white space after a quoted cell. */
const AFTER_QUOTED_CELL = 4;

/** The fast path starts after this many rows. The last of them is taken to have the usual width. */
const ROWS_BEFORE_FAST_PATH = 8;

/**
 * Finds where rows end, so that csv-parse gets only whole, well-formed ones to split. By itself,
 * csv-parse miscounts lines, leaves delimiters out of a row's size and, once it allows
 * `12" Singles`, reads on through a quote that was left open.
 */
export class RecordFramer {
  /** The rows that have been found, and not yet taken. */
  records: FramedRow[] = [];
  /** No more rows will come, because the text has ended or is broken. */
  ended = false;

  // The row being scanned.
  /** How many cells it has so far. */
  width = 1;
  /** Its text from earlier chunks. */
  private partialRow = '';
  private rowStartLine = 1;
  private hasContent = false;
  private hasPadding = false;
  private hasLiteralQuote = false;

  private readonly delimiterCode: number;
  private state = BEFORE_CELL;
  private lastCodeOfPreviousChunk = 0;
  private line = 1;
  private cellStartLine = 1;
  private rowCount = 0;
  /** Matches a whole simple row of the usual width, several times faster than the scanner. */
  private fastPath: { readonly pattern: RegExp; readonly width: number } | undefined;
  /** Makes the error on demand: errors are costly, and those of a wrong delimiter are never read. */
  private createFailure: (() => HttpError) | undefined;

  constructor(
    private readonly delimiter: string,
    private readonly trim: boolean,
    private readonly limits: Limits,
    /** With `false`, a quote is a character like any other. */
    readonly allowsQuoting = true,
  ) {
    this.delimiterCode = delimiter.charCodeAt(0);
  }

  get failed(): boolean {
    return this.createFailure !== undefined;
  }

  /** Why no more rows will come, if the text is broken. */
  get failure(): HttpError | undefined {
    return this.createFailure?.();
  }

  push(chunk: string): void {
    let offset = 0;
    while (offset < chunk.length && !this.ended) {
      offset = this.matchSimpleRows(chunk, offset);
      offset = this.scanRow(chunk, offset);
    }
    if (chunk !== '') this.lastCodeOfPreviousChunk = chunk.charCodeAt(chunk.length - 1);
  }

  end(): void {
    if (this.ended) return;

    if (this.state === IN_QUOTED_CELL) {
      this.failOnQuote(
        'A quote is opened here and never closed. Close it, and double any quote inside the cell.',
      );
    } else {
      // The last row needs no line break of its own.
      this.push('\n');
    }
    this.ended = true;
  }

  takeRows(): FramedRow[] {
    const rows = this.records;
    this.records = [];
    return rows;
  }

  /** The fast path: adds the simple rows that follow `start`, and returns the offset after them. */
  private matchSimpleRows(chunk: string, start: number): number {
    if (!this.fastPath || this.partialRow !== '') return start;

    const { pattern, width } = this.fastPath;
    let offset = start;
    pattern.lastIndex = start;
    while (pattern.test(chunk)) {
      const end = pattern.lastIndex;
      const lineBreakLength = chunk.charCodeAt(end - 2) === CR ? 2 : 1;
      const text = chunk.slice(offset, end - lineBreakLength);

      // The scanner deals with a row of bare delimiters, and with one that is too large.
      const isBlank = text.length < width;
      if (isBlank || isLargerThan(text, this.limits.record)) break;

      const { line } = this;
      this.records.push({ text, line, width, hasPadding: false, hasLiteralQuote: false });
      this.line++;
      offset = end;
    }
    this.rowStartLine = this.line;
    return offset;
  }

  /** Scans to the end of one row or of the chunk, and returns the offset after that. */
  private scanRow(chunk: string, start: number): number {
    let offset = start;
    for (; offset < chunk.length && !this.ended; offset++) {
      const code = chunk.charCodeAt(offset);
      if (this.isPlainCellText(code)) continue;

      const previous = offset === 0 ? this.lastCodeOfPreviousChunk : chunk.charCodeAt(offset - 1);
      if (startsNewLine(code, previous)) this.line++;

      const endsRow = (code === LF || code === CR) && this.state !== IN_QUOTED_CELL;
      if (endsRow) {
        this.endCell(previous);
        this.endRow(chunk.slice(start, offset));
        return offset + 1;
      }
      this.advance(code, previous);
    }

    // After a fault, the character that caused it doesn't count towards the row's size.
    const end = this.ended ? offset - 1 : offset;
    this.bufferPartialRow(chunk.slice(start, end));
    return offset;
  }

  /** Most characters stand inside a cell, and change nothing. */
  private isPlainCellText(code: number): boolean {
    return (
      code > QUOTE &&
      code !== this.delimiterCode &&
      (this.state === IN_UNQUOTED_CELL || this.state === IN_QUOTED_CELL)
    );
  }

  /** Moves the scanner on by one character that doesn't end the row. */
  private advance(code: number, previous: number): void {
    if (this.state === IN_QUOTED_CELL) {
      if (code === QUOTE) this.state = AFTER_QUOTE;
    } else if (code === this.delimiterCode) {
      this.endCell(previous);
      this.width++;
      if (this.width > this.limits.fields) this.failOnLimit('fields');
    } else if (this.state === BEFORE_CELL) {
      this.startCell(code);
    } else if (this.state === IN_UNQUOTED_CELL) {
      if (code === QUOTE && this.allowsQuoting) this.hasLiteralQuote = true;
    } else {
      this.advanceAfterQuote(code);
    }
  }

  private startCell(code: number): void {
    if (this.trim && isWhiteSpace(code)) {
      this.hasPadding = true;
      return;
    }
    this.hasContent = true;
    this.cellStartLine = this.line;
    this.state = code === QUOTE && this.allowsQuoting ? IN_QUOTED_CELL : IN_UNQUOTED_CELL;
  }

  /** A quote inside a quoted cell is either doubled, or closes the cell. */
  private advanceAfterQuote(code: number): void {
    if (this.state === AFTER_QUOTE && code === QUOTE) {
      this.state = IN_QUOTED_CELL;
    } else if (this.trim && (code === SPACE || code === TAB)) {
      this.hasPadding = true;
      this.state = AFTER_QUOTED_CELL;
    } else if (this.cellStartLine === this.line) {
      this.failOnQuote(
        'A quoted cell goes on after its closing quote. ' +
          'Quote the whole cell, and double each quote inside it.',
      );
    } else {
      this.failOnQuote(
        `The quote opened here is not closed before another one on line ${this.line}. ` +
          'Close it, or double it.',
      );
    }
  }

  private endCell(lastCode: number): void {
    if (this.state === IN_UNQUOTED_CELL && isWhiteSpace(lastCode)) this.hasPadding = true;
    this.state = BEFORE_CELL;
  }

  private endRow(textInChunk: string): void {
    const text = this.partialRow + textInChunk;
    if (isLargerThan(text, this.limits.record)) {
      this.failOnLimit('record');
      return;
    }
    if (this.hasContent) this.addRow(text);

    this.width = 1;
    this.partialRow = '';
    this.rowStartLine = this.line;
    this.hasContent = false;
    this.hasPadding = false;
    this.hasLiteralQuote = false;
  }

  private addRow(text: string): void {
    const { rowStartLine: line, width, hasLiteralQuote } = this;
    const hasPadding = this.hasPadding && this.trim;
    this.records.push({ text, line, width, hasPadding, hasLiteralQuote });

    this.rowCount++;
    if (this.rowCount === ROWS_BEFORE_FAST_PATH) {
      const pattern = simpleRowPattern(this.delimiter, width, this.allowsQuoting);
      this.fastPath = { pattern, width };
    }
  }

  private bufferPartialRow(text: string): void {
    this.partialRow += text;
    // The size limit overrides a quote or field fault in the same row, so that the error doesn't
    // depend on where the chunks end.
    if (this.partialRow.length > this.limits.record) this.failOnLimit('record');
  }

  private failOnLimit(limit: 'record' | 'fields'): void {
    this.createFailure = (): HttpError => {
      const error = new LimitError(limit, this.limits[limit], this.rowStartLine);
      return limit === 'record' ? error.withAdvice('Or look for an unclosed quote.') : error;
    };
    this.ended = true;
  }

  private failOnQuote(message: string): void {
    const hint = "If quotes are text in this file, it needs the converter's option quote: false.";
    this.createFailure = (): HttpError =>
      new ReadError(message, { line: this.cellStartLine, hint });
    this.ended = true;
  }
}

/** Matches one line of `width` cells, with no white space around a cell and no quote inside one. */
function simpleRowPattern(delimiter: string, width: number, allowsQuoting: boolean): RegExp {
  const separator = escapeForRegExp(delimiter);
  const outerCharacter = `[^"${separator}\\s]`;
  const unquotedCell = `${outerCharacter}(?:[^"${separator}\\r\\n]*${outerCharacter})?`;
  const filledCell = allowsQuoting ? `"[^"\\r\\n]*"|${unquotedCell}` : unquotedCell;
  const cell = `(?:${filledCell}|)`;
  return new RegExp(`${cell}(?:${separator}${cell}){${width - 1}}\\r?\\n`, 'y');
}

/** CR, LF and CRLF each count as one line break. */
function startsNewLine(code: number, previous: number): boolean {
  return code === CR || (code === LF && previous !== CR);
}

/** What `String.prototype.trim` removes, as csv-parse does. */
function isWhiteSpace(code: number): boolean {
  if (code <= SPACE) return code === SPACE || (code >= TAB && code <= CR);
  return code >= NO_BREAK_SPACE && /\s/.test(String.fromCharCode(code));
}
