import { TextDialect, type BodyType, type InputMessage } from '#core/public';
import { expectationOf, type Expectation } from '../table/expectation';
import type { RowBatch } from '../table/read-table';
import { Candidate } from './candidate';
import { delimiterFor, DELIMITERS, isDelimiter, type CsvOptions } from './csv-options';
import { LayoutDetector, type Detected } from './detect-layout';
import { RecordFramer } from './record-framer';

/** Excel's way to name the separator. Saved again from a sheet, it gains empty cells. */
const SEP_LINE = /^(?:sep=(.)|"sep=(.)")[ ,;\t|]*(?=[\r\n]|$)/i;
const SEP_LINE_LENGTH = 1024;
/** Every separator reads the text until one is chosen, so they get it in small steps. */
const DETECTION_STEP = 512;
/** Ctrl-Z, with which DOS-era programs end a file. Anywhere else it is text. */
const END_OF_FILE = '\x1A';

/** A file's records, a chunk's worth at a time, once its separator and header are found. */
export async function* readRows(
  input: InputMessage,
  row: BodyType,
  options: CsvOptions,
): AsyncGenerator<RowBatch> {
  const reader = new RowReader(
    input,
    expectationOf(row, input.parameters.header, options),
    options,
  );
  let held = '';
  for await (const chunk of input.textChunks(options)) {
    const text = held + chunk;
    held = text.endsWith(END_OF_FILE) ? END_OF_FILE : '';
    const batch = reader.push(held ? text.slice(0, -1) : text, false);
    if (batch) yield batch;
    if (batch?.failure) return;
  }
  yield reader.push('', true) as RowBatch;
}

class RowReader {
  private firstLine = '';
  private candidates: Candidate[] = [];
  private detector: LayoutDetector | undefined;
  private dialect: TextDialect | undefined;
  private detected: Detected | undefined;

  constructor(
    private readonly input: InputMessage,
    private readonly expected: Expectation,
    private readonly options: CsvOptions,
  ) {}

  push(chunk: string, last: boolean): RowBatch | undefined {
    let text = chunk;
    if (!this.detector) {
      this.firstLine += chunk;
      if (!last && this.firstLine.length < SEP_LINE_LENGTH && !/[\r\n]/.test(chunk))
        return undefined;
      text = this.start(this.firstLine);
    }
    let at = 0;
    while (!this.detected && at < text.length) {
      const step = text.slice(at, (at += DETECTION_STEP));
      for (const candidate of this.candidates) candidate.push(step, false);
      this.detect();
    }
    for (const candidate of this.candidates) candidate.push(text.slice(at), last);
    if (last && !this.detected) this.detect();
    return this.detected && this.takeRows(this.detected);
  }

  /** Gives the text after any `sep=` line. Its line end stays, so that lines are counted as an editor does. */
  private start(text: string): string {
    const line = SEP_LINE.exec(text.slice(0, SEP_LINE_LENGTH));
    const named = line?.[1] ?? line?.[2];
    const obeyed = line && named !== undefined && isDelimiter(named);
    const preferred = delimiterFor(this.input.mediaType, this.options);
    const delimiters = obeyed ? [named] : new Set([preferred ?? ',', ...DELIMITERS]);
    const { trim = true, quote = true } = this.options;
    this.candidates = Array.from(
      delimiters,
      (delimiter) =>
        new Candidate(new RecordFramer(delimiter, trim, this.input.limits, quote), this.options),
    );
    this.detector = new LayoutDetector(this.candidates, this.expected, preferred, (separator) =>
      this.dialectFor(separator),
    );
    this.firstLine = '';
    return obeyed ? text.slice(line[0].length) : text;
  }

  private detect(): void {
    this.detected = this.detector?.detect();
    if (this.detected) this.candidates = [this.detected.candidate];
  }

  private takeRows({ candidate, layout, firstRecord }: Detected): RowBatch {
    const start = this.dialect ? 0 : firstRecord;
    const dialect = (this.dialect ??= this.dialectFor(candidate.delimiter));
    const rows = candidate.take().filter((row, index) => index >= start && !layout.isBlank(row));
    return { rows, layout, dialect, failure: candidate.framer.failure };
  }

  private dialectFor(separator: string): TextDialect {
    return new TextDialect({
      locale: this.options.locale,
      timeZone: this.options.timeZone,
      separator,
    });
  }
}
