import { LimitError, ReadError, type HttpError, type Limits } from '#core/public';
import { isLargerThan } from '../shared/record-size';
import { inPattern } from './csv-options';

/** The text of one row that is not blank. */
export interface FramedRecord {
  readonly text: string;
  /** The line on which it starts. */
  readonly line: number;
  /** How many cells it has. */
  readonly width: number;
  /** There is space to trim at the edge of a cell. */
  readonly padded: boolean;
  /** It has a quote inside an unquoted cell. */
  readonly strayQuote: boolean;
}

const [TAB, LF, CR, SPACE, QUOTE] = [9, 10, 13, 32, 34];
// Where the last character left us.
const [BEFORE_CELL, UNQUOTED, QUOTED, AT_QUOTE, AFTER_QUOTED] = [0, 1, 2, 3, 4];
/** By this record, a file has shown how wide its rows are. */
const TYPICAL_RECORD = 8;

/**
 * Finds where rows end, so that csv-parse gets only whole, sound ones to split. By itself csv-parse miscounts lines,
 * leaves separators out of a record's size and, once it allows `12" Singles`, reads on through a quote left open.
 */
export class RecordFramer {
  /** The rows found so far, for the caller to take. */
  records: FramedRecord[] = [];
  ended = false;
  /** The cells so far in the row being read. */
  width = 1;

  private readonly separator: number;
  private state = BEFORE_CELL;
  private previous = 0;
  private pending = '';
  private filled = false;
  private padded = false;
  private strayQuote = false;
  private line = 1;
  private recordLine = 1;
  private quoteLine = 1;
  private count = 0;
  /** Matches a whole row that needs no closer look, which is several times faster than the scan. */
  private tidy: { readonly pattern: RegExp; readonly width: number } | undefined;
  /** Errors are costly, and most failures are those of a wrong separator, which nobody asks about. */
  private makeFailure: (() => HttpError) | undefined;

  constructor(
    readonly delimiter: string,
    private readonly trim: boolean,
    private readonly limits: Limits,
    /** With `false`, a quote is a character like any other. */
    readonly quote = true,
  ) {
    this.separator = delimiter.charCodeAt(0);
  }

  get failed(): boolean {
    return this.makeFailure !== undefined;
  }

  /** Why no more rows will come, if the text is broken. */
  get failure(): HttpError | undefined {
    return this.makeFailure?.();
  }

  push(chunk: string): void {
    for (let at = 0; at < chunk.length && !this.ended;)
      at = this.scanRecord(chunk, this.takeTidyRecords(chunk, at));
    if (chunk !== '') this.previous = chunk.charCodeAt(chunk.length - 1);
  }

  end(): void {
    if (this.ended) return;
    if (this.state !== QUOTED) this.push('\n');
    else
      this.refuseQuote(
        'A quote is opened here and never closed. Close it, and double any quote inside the cell.',
      );
    this.ended = true;
  }

  /** Gives the offset after them. */
  private takeTidyRecords(chunk: string, from: number): number {
    if (!this.tidy || this.pending !== '') return from;
    const { pattern, width } = this.tidy;
    let at = (pattern.lastIndex = from);
    for (; pattern.test(chunk); at = pattern.lastIndex) {
      const text = chunk.slice(
        at,
        pattern.lastIndex - (chunk.charCodeAt(pattern.lastIndex - 2) === CR ? 2 : 1),
      );
      if (text.length < width || isLargerThan(text, this.limits.record)) break;
      this.records.push({ text, line: this.line++, width, padded: false, strayQuote: false });
    }
    this.recordLine = this.line;
    return at;
  }

  /** Reads to the end of a record or of the chunk, and gives the offset after that. */
  private scanRecord(chunk: string, start: number): number {
    let at = start;
    for (; at < chunk.length && !this.ended; at++) {
      const code = chunk.charCodeAt(at);
      if (this.isOrdinary(code)) continue;
      const previous = at === 0 ? this.previous : chunk.charCodeAt(at - 1);
      if (startsLine(code, previous)) this.line++;
      if (this.endsRecord(code, previous)) {
        this.finishRecord(chunk.slice(start, at));
        return at + 1;
      }
    }
    this.keepForLater(chunk.slice(start, this.ended ? at - 1 : at));
    return at;
  }

  /** Most characters stand inside a cell, and change nothing. */
  private isOrdinary(code: number): boolean {
    return (
      code > QUOTE && code !== this.separator && (this.state === UNQUOTED || this.state === QUOTED)
    );
  }

  /** Takes one character, and tells whether the record ends with it. */
  private endsRecord(code: number, previous: number): boolean {
    if (this.state === QUOTED) {
      if (code === QUOTE) this.state = AT_QUOTE;
    } else if (code === LF || code === CR) {
      this.endCell(previous);
      return true;
    } else if (code === this.separator) {
      this.endCell(previous);
      if (++this.width > this.limits.fields) this.exceed('fields');
    } else if (this.state === BEFORE_CELL) this.startCell(code);
    else if (this.state === UNQUOTED) this.strayQuote ||= code === QUOTE && this.quote;
    else this.afterQuote(code);
    return false;
  }

  private startCell(code: number): void {
    if (this.trim && isSpace(code)) {
      this.padded = true;
      return;
    }
    this.filled = true;
    this.quoteLine = this.line;
    this.state = code === QUOTE && this.quote ? QUOTED : UNQUOTED;
  }

  /** A quote inside a quoted cell is doubled, or else closes it. */
  private afterQuote(code: number): void {
    if (this.state === AT_QUOTE && code === QUOTE) this.state = QUOTED;
    else if (this.trim && (code === SPACE || code === TAB)) {
      this.padded = true;
      this.state = AFTER_QUOTED;
    } else if (this.quoteLine === this.line) {
      this.refuseQuote(
        'A quoted cell goes on after its closing quote. Quote the whole cell, and double each quote inside it.',
      );
    } else {
      this.refuseQuote(
        `The quote opened here is not closed before another one on line ${this.line}. Close it, or double it.`,
      );
    }
  }

  private endCell(last: number): void {
    if (this.state === UNQUOTED && isSpace(last)) this.padded = true;
    this.state = BEFORE_CELL;
  }

  private keepForLater(text: string): void {
    this.pending += text;
    // Before any later fault in the row, as it would be had the chunk ended sooner.
    if (this.pending.length > this.limits.record) this.exceed('record');
  }

  private finishRecord(rest: string): void {
    const text = this.pending + rest;
    const { recordLine: line, width, strayQuote } = this;
    if (isLargerThan(text, this.limits.record)) {
      this.exceed('record');
      return;
    }
    if (this.filled) {
      this.records.push({ text, line, width, padded: this.padded && this.trim, strayQuote });
      if (++this.count === TYPICAL_RECORD)
        this.tidy = { pattern: tidyRecord(this.delimiter, width, this.quote), width };
    }
    this.pending = '';
    this.width = 1;
    this.filled = this.padded = this.strayQuote = false;
    this.recordLine = this.line;
  }

  private exceed(limit: 'record' | 'fields'): void {
    const error = (): LimitError => new LimitError(limit, this.limits[limit], this.recordLine);
    this.makeFailure =
      limit === 'record'
        ? (): HttpError => error().advising('Or look for an unclosed quote.')
        : error;
    this.ended = true;
  }

  private refuseQuote(message: string): void {
    const hint = "If quotes are text in this file, it needs the converter's option quote: false.";
    this.makeFailure = (): HttpError =>
      new ReadError(`${message} ${hint}`, { line: this.quoteLine });
    this.ended = true;
  }
}

/** One line of `width` cells, with no space at a cell's edge and no quote inside one. */
function tidyRecord(delimiter: string, width: number, quote: boolean): RegExp {
  const separator = inPattern(delimiter);
  const edge = `[^"${separator}\\s]`;
  const cell = `(?:${quote ? '"[^"\\r\\n]*"|' : ''}${edge}(?:[^"${separator}\\r\\n]*${edge})?|)`;
  return new RegExp(`${cell}(?:${separator}${cell}){${width - 1}}\\r?\\n`, 'y');
}

function startsLine(code: number, previous: number): boolean {
  return code === CR || (code === LF && previous !== CR);
}

/** What `String.prototype.trim` removes, as csv-parse does. */
function isSpace(code: number): boolean {
  return code <= SPACE
    ? code === SPACE || (code >= TAB && code <= CR)
    : code >= 0xa0 && /\s/.test(String.fromCharCode(code));
}
