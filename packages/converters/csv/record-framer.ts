import { LimitError, ReadError, type HttpError, type Limits } from '#core/public';
import { isLargerThan } from '../shared/record-size';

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

/**
 * Finds where rows end, so that csv-parse gets only whole, sound ones to split. By itself csv-parse miscounts lines,
 * leaves separators out of a record's size and, once it allows `12" Singles`, reads on through a quote left open.
 */
export class RecordFramer {
  /** The rows found so far, for the caller to take. */
  records: FramedRecord[] = [];
  /** Why no more rows will come, if the text is broken. */
  failure: HttpError | undefined;
  ended = false;
  /** The cells so far in the row being read. */
  width = 1;

  private state = BEFORE_CELL;
  private previous = 0;
  private pending = '';
  private filled = false;
  private padded = false;
  private strayQuote = false;
  private line = 1;
  private recordLine = 1;
  private quoteLine = 1;

  constructor(
    readonly delimiter: string,
    private readonly trim: boolean,
    private readonly limits: Limits,
  ) {}

  push(chunk: string): void {
    this.run(() => {
      this.scan(chunk);
    });
  }

  end(): void {
    this.run(() => {
      if (this.state === QUOTED) {
        throw new ReadError(
          'A quote is opened here and never closed. Close it, and double any quote inside the cell.',
          { line: this.quoteLine },
        );
      }
      this.scan('\n');
    });
    this.ended = true;
  }

  private run(step: () => void): void {
    if (this.ended) return;
    try {
      step();
    } catch (error) {
      this.failure = error as HttpError;
      this.ended = true;
    }
  }

  private scan(chunk: string): void {
    const delimiter = this.delimiter.charCodeAt(0);
    let { state } = this;
    let start = 0;
    for (let at = 0; at < chunk.length; at++) {
      const code = chunk.charCodeAt(at);
      if (code > QUOTE && code !== delimiter && (state === UNQUOTED || state === QUOTED)) continue;
      const previous = at === 0 ? this.previous : chunk.charCodeAt(at - 1);
      const endsLine = code === LF || code === CR;
      if (endsLine && !(code === LF && previous === CR)) this.line++;
      if (state === QUOTED) {
        if (code === QUOTE) state = AT_QUOTE;
      } else if (code === delimiter || endsLine) {
        if (state === UNQUOTED && isSpace(previous)) this.padded = true;
        state = BEFORE_CELL;
        if (endsLine) {
          this.finishRecord(chunk.slice(start, at));
          start = at + 1;
        } else if (++this.width > this.limits.fields)
          throw new LimitError('fields', this.limits.fields, this.recordLine);
      } else if (state !== UNQUOTED) state = this.atCellEdge(state, code);
      else if (code === QUOTE) this.strayQuote = true;
    }
    this.state = state;
    if (chunk !== '') this.previous = chunk.charCodeAt(chunk.length - 1);
    this.pending += chunk.slice(start);
    if (this.pending.length > this.limits.record) throw new LimitError('record', this.limits.record, this.recordLine);
  }

  private atCellEdge(state: number, code: number): number {
    if (state === BEFORE_CELL) {
      if (this.trim && isSpace(code)) {
        this.padded = true;
        return BEFORE_CELL;
      }
      this.filled = true;
      this.quoteLine = this.line;
      return code === QUOTE ? QUOTED : UNQUOTED;
    }
    if (state === AT_QUOTE && code === QUOTE) return QUOTED;
    if (this.trim && (code === SPACE || code === TAB)) {
      this.padded = true;
      return AFTER_QUOTED;
    }
    const message =
      this.quoteLine === this.line
        ? 'A quoted cell goes on after its closing quote. Quote the whole cell, and double each quote inside it.'
        : `The quote opened here is not closed before another one on line ${this.line}. Close it, or double it.`;
    throw new ReadError(message, { line: this.quoteLine });
  }

  private finishRecord(rest: string): void {
    const text = this.pending + rest;
    if (isLargerThan(text, this.limits.record)) throw new LimitError('record', this.limits.record, this.recordLine);
    const { recordLine: line, width, strayQuote } = this;
    if (this.filled) this.records.push({ text, line, width, padded: this.padded && this.trim, strayQuote });
    this.pending = '';
    this.width = 1;
    this.filled = this.padded = this.strayQuote = false;
    this.recordLine = this.line;
  }
}

/** What `String.prototype.trim` removes, as csv-parse does. */
function isSpace(code: number): boolean {
  return code <= SPACE
    ? code === SPACE || (code >= TAB && code <= CR)
    : code >= 0xa0 && /\s/.test(String.fromCharCode(code));
}
