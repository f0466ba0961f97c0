// The way from a CSV body to its records:
//   1. `RecordFramer` finds where each row ends, and `split-cells` cuts it into cells. A
//      `RowParser` does both for one delimiter.
//   2. `LayoutDetector` compares the parsers' first rows, to choose the delimiter and the header.
//   3. The chosen parser's rows go on in batches to `table/read-table`, which binds them.
import { TextDialect, type BodyType, type InputMessage } from '#core/public';
import type { RowBatch } from '../table/read-table';
import { createTableSpec, type TableSpec } from '../table/table-spec';
import { COMMON_DELIMITERS, delimiterFor, isValidDelimiter, type CsvOptions } from './csv-options';
import { LayoutDetector, type DetectedCsv } from './detect-layout';
import { RowParser } from './row-parser';

/**
 * A first line such as `sep=;`, by which Excel is told the delimiter. It gains quotes or empty
 * cells when a spreadsheet saves the file again.
 */
const SEP_LINE = /^(?:sep=(.)|"sep=(.)")[ ,;\t|]*(?=[\r\n]|$)/i;
const MAX_SEP_LINE_LENGTH = 1024;
/** Every parser reads the text until one is chosen, so they get only this much at a time. */
const DETECTION_STEP_LENGTH = 512;
/** DOS-era programs end a file with Ctrl-Z. Anywhere else it is text. */
const CTRL_Z = '\x1A';

/** Yields a file's records, one batch for each chunk, once its delimiter and header are known. */
export async function* readCsvBatches(
  input: InputMessage,
  rowType: BodyType,
  options: CsvOptions,
): AsyncGenerator<RowBatch> {
  const spec = createTableSpec(rowType, input.parameters.header, options);
  const reader = new BatchReader(input, spec, options);

  // A Ctrl-Z that ends a chunk is held back until another chunk shows that it doesn't end the file.
  let endsWithCtrlZ = false;
  for await (const chunk of input.textChunks(options)) {
    const text: string = endsWithCtrlZ ? CTRL_Z + chunk : chunk;
    endsWithCtrlZ = text.endsWith(CTRL_Z);

    const batch = reader.push(endsWithCtrlZ ? text.slice(0, -1) : text);
    if (!batch) continue;
    yield batch;
    if (batch.failure) return;
  }
  yield reader.end();
}

/** Turns one file's chunks into batches of records. */
class BatchReader {
  /** The file's start, which is buffered until it shows whether there is a `sep=` line. */
  private startOfFile = '';
  /** One for each possible delimiter at first, and only the chosen one afterwards. */
  private parsers: RowParser[] = [];
  private detector: LayoutDetector | undefined;
  private detected: DetectedCsv | undefined;
  private dialect: TextDialect | undefined;
  private isFirstBatch = true;

  constructor(
    private readonly input: InputMessage,
    private readonly spec: TableSpec,
    private readonly options: CsvOptions,
  ) {}

  /** The records that this chunk completes. Undefined while the layout is still unknown. */
  push(chunk: string): RowBatch | undefined {
    if (this.detector) {
      this.parse(chunk, false);
    } else {
      this.startOfFile += chunk;
      const hasFirstLine = this.startOfFile.length >= MAX_SEP_LINE_LENGTH || /[\r\n]/.test(chunk);
      if (hasFirstLine) this.parse(this.startDetection(), false);
    }
    return this.detected && this.takeBatch(this.detected);
  }

  /** The last batch. */
  end(): RowBatch {
    const unparsedText = this.detector ? '' : this.startDetection();
    this.parse(unparsedText, true);

    // With the whole file to go by, the detector either decides or throws.
    if (!this.detected) this.detect();
    return this.takeBatch(this.detected as DetectedCsv);
  }

  /**
   * Creates the parsers and the detector, and returns the buffered text without any `sep=` line.
   * That line's line break stays, so that lines are numbered as in an editor.
   */
  private startDetection(): string {
    const { input, options } = this;
    const text = this.startOfFile;
    this.startOfFile = '';

    const sepLine = matchSepLine(text);
    const preferred = delimiterFor(input.mediaType, options);
    const delimiters = sepLine
      ? [sepLine.delimiter]
      : [...new Set([preferred ?? ',', ...COMMON_DELIMITERS])];

    this.parsers = delimiters.map((delimiter) => new RowParser(delimiter, options, input.limits));
    this.detector = new LayoutDetector(this.parsers, this.spec, preferred, (delimiter) =>
      this.createDialect(delimiter),
    );
    return sepLine ? text.slice(sepLine.length) : text;
  }

  /** Until a delimiter is chosen, all parsers get the text in steps. Then one gets the rest. */
  private parse(text: string, isLast: boolean): void {
    let offset = 0;
    while (!this.detected && offset < text.length) {
      const step = text.slice(offset, offset + DETECTION_STEP_LENGTH);
      offset += DETECTION_STEP_LENGTH;
      for (const parser of this.parsers) parser.push(step, false);
      this.detect();
    }

    for (const parser of this.parsers) parser.push(text.slice(offset), isLast);
  }

  private detect(): void {
    this.detected = this.detector?.detect();
    if (this.detected) this.parsers = [this.detected.parser];
  }

  private takeBatch({ parser, layout, firstRecordIndex }: DetectedCsv): RowBatch {
    // Only the first batch starts with the titles and the header.
    const start = this.isFirstBatch ? firstRecordIndex : 0;
    this.isFirstBatch = false;
    this.dialect ??= this.createDialect(parser.delimiter);

    const rows = parser.takeRows().filter((row, index) => index >= start && !layout.isBlank(row));
    return { rows, layout, dialect: this.dialect, failure: parser.failure };
  }

  private createDialect(delimiter: string): TextDialect {
    const { locale, timeZone } = this.options;
    return new TextDialect({ locale, timeZone, separator: delimiter });
  }
}

/** The `sep=` line that a file starts with, if it names a valid delimiter. */
function matchSepLine(text: string): { delimiter: string; length: number } | undefined {
  const match = SEP_LINE.exec(text.slice(0, MAX_SEP_LINE_LENGTH));
  if (!match) return undefined;

  const delimiter = match[1] ?? match[2] ?? '';
  return isValidDelimiter(delimiter) ? { delimiter, length: match[0].length } : undefined;
}
