import { LimitError } from '#core/public';
import type { JsonText } from '../json/parse-json';
import { isLargerThan } from '../shared/record-size';

/** Cuts text into its lines as it arrives, and holds each line to the `record` limit. */
export class LineSplitter {
  /** The start of a line whose end has not arrived yet. */
  private pending = '';
  private line = 1;
  /** Where the current line starts in the body, in characters. */
  private position = 0;

  constructor(private readonly maxLineSize: number) {}

  /** Takes the next chunk, and yields the lines that end in it and are not blank. */
  *push(chunk: string): Generator<JsonText> {
    let start = 0;
    let end = chunk.indexOf('\n');
    while (end >= 0) {
      const text = this.pending + chunk.slice(start, end);
      this.pending = '';
      if (isLargerThan(text, this.maxLineSize)) throw this.lineTooLargeError();

      const isBlank = text.trim() === '';
      if (!isBlank) yield { text: text.trimEnd(), line: this.line, position: this.position };

      this.line++;
      this.position += text.length + 1;
      start = end + 1;
      end = chunk.indexOf('\n', start);
    }

    this.pending += chunk.slice(start);
    if (this.pending.length > this.maxLineSize) throw this.lineTooLargeError();
  }

  /** Call this after the last chunk. It yields the last line, if no line break ended that. */
  end(): Generator<JsonText> {
    return this.push('\n');
  }

  private lineTooLargeError(): LimitError {
    return new LimitError('record', this.maxLineSize, this.line);
  }
}
