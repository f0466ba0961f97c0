// The way from a CSV body to its records:
//   1. `RecordFramer` finds where each row ends, and `split-cells` cuts it into cells. A
//      `RowParser` does both for one delimiter.
//   2. `LayoutDetector` compares the parsers' first rows, to choose the delimiter and the header.
//      A `TableFinder` feeds them until it has.
//   3. The chosen parser's rows go on in batches to `table/read-table`, which binds them.
import { TextDialect, type InputMessage } from '#core/public';
import { allowsTrailingEmptyCells } from '../table/column-order';
import { SAMPLE_SIZE } from '../table/header';
import type { RowBatch } from '../table/read-table';
import { expectedCellCount } from '../table/row-width';
import type { TableSpec } from '../table/table-spec';
import { COMMON_DELIMITERS, delimiterFor, isValidDelimiter, type CsvOptions } from './csv-options';
import type { DetectedCsv } from './detect-layout';
import { SkippingFinder } from './skipping-finder';
import type { CsvRow } from './split-cells';
import { PlainFinder, type TableFinder, type TableSearch } from './table-finder';
import { endsEachRecord, hasTrailingSeparator } from './trailing-separator';

/**
 * A first line such as `sep=;`, by which Excel is told the delimiter. It gains quotes or empty
 * cells when a spreadsheet saves the file again.
 */
const SEP_LINE = /^(?:sep=(.)|"sep=(.)")[ ,;\t|]*(?=[\r\n]|$)/i;
const MAX_SEP_LINE_LENGTH = 1024;
/** DOS-era programs end a file with Ctrl-Z. Anywhere else it is text. */
const CTRL_Z = '\x1A';

/** Yields a file's records, one batch for each chunk, once its delimiter and header are known. */
export async function* readCsvBatches(
  input: InputMessage,
  spec: TableSpec,
  options: CsvOptions,
): AsyncGenerator<RowBatch> {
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
  private finder: TableFinder | undefined;
  private detected: DetectedCsv | undefined;
  private dialect: TextDialect | undefined;
  private isFirstBatch = true;
  /** The first records, while they are too few to show whether each ends in a separator. */
  private heldRecords: CsvRow[] | undefined = [];

  constructor(
    private readonly input: InputMessage,
    private readonly spec: TableSpec,
    private readonly options: CsvOptions,
  ) {}

  /** The records that this chunk completes. Undefined while the layout is still unknown. */
  push(chunk: string): RowBatch | undefined {
    if (this.finder) {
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
    const unparsedText = this.finder ? '' : this.startDetection();
    this.parse(unparsedText, true);
    return this.takeBatch(this.detected as DetectedCsv);
  }

  /**
   * Creates the finder, and returns the buffered text without any `sep=` line. That line's line
   * break stays, so that lines are numbered as in an editor.
   */
  private startDetection(): string {
    const { input, spec, options } = this;
    const text = this.startOfFile;
    this.startOfFile = '';

    const sepLine = matchSepLine(text);
    const preferredDelimiter = delimiterFor(input.mediaType, options);
    const delimiters = sepLine
      ? [sepLine.delimiter]
      : [...new Set([preferredDelimiter ?? ',', ...COMMON_DELIMITERS])];

    const search: TableSearch = {
      delimiters,
      preferredDelimiter,
      spec,
      options,
      limits: input.limits,
      createDialect: (delimiter) => this.createDialect(delimiter),
    };
    this.finder = options.skipRow ? new SkippingFinder(search) : new PlainFinder(search);
    return sepLine ? text.slice(sepLine.length) : text;
  }

  private parse(text: string, isLast: boolean): void {
    if (this.detected) this.detected.parser.push(text, isLast);
    else this.detected = this.finder?.push(text, isLast);
  }

  private takeBatch(detected: DetectedCsv): RowBatch {
    const { parser, layout, firstRecordIndex } = detected;
    // Only the first batch starts with the titles and the header.
    const start = this.isFirstBatch ? firstRecordIndex : 0;
    this.isFirstBatch = false;
    this.dialect ??= this.createDialect(parser.delimiter);

    let rows = parser.takeRows().filter((row, index) => index >= start && !layout.isBlank(row));
    if (this.heldRecords)
      rows = this.checkTrailingSeparator(this.heldRecords.concat(rows), detected);
    return { rows, layout, dialect: this.dialect, failure: parser.failure };
  }

  /** Tells the layout if each record ends in a separator. Gives no records until that is known. */
  private checkTrailingSeparator(records: CsvRow[], { parser, layout }: DetectedCsv): CsvRow[] {
    const width = expectedCellCount(layout);
    const sample = records.slice(0, SAMPLE_SIZE);
    const matters = !allowsTrailingEmptyCells(layout.columnOrder, layout.width);
    const isPossible = matters && sample.every((row) => hasTrailingSeparator(row, width));

    const needsMore = isPossible && sample.length < SAMPLE_SIZE && !parser.ended;
    this.heldRecords = needsMore ? records : undefined;
    if (needsMore) return [];

    layout.hasTrailingSeparator = isPossible && endsEachRecord(sample, layout, parser.delimiter);
    return records;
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
