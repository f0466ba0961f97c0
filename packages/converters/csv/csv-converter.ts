import type { BodyType, InputMessage, MessageConverter, OutputMessage } from '#core/public';
import { declareReaders } from '#internal';
import { rejectedFileOf } from '../imports/rejected-file';
import { withSettings } from '../imports/settings';
import { READ_RECORDS, type ImportContext, type RecordBatches } from '../imports/source';
import { createImportSpec, tableRecords } from '../imports/table-records';
import { readTable, readTableItems, type RowBatch } from '../table/read-table';
import { createTableSpec } from '../table/table-spec';
import { checkCsvOptions, delimiterFor, type CsvOptions } from './csv-options';
import { CsvWriter, type RowFormatter } from './csv-writer';
import { readCsvBatches } from './read-batches';
import { writeRejectedCsv } from './write-rejected';

/**
 * Reads and writes `text/csv`, for any type. It finds a file's separator and header by itself. It
 * also reads tab-separated values, and CSV that is sent with Excel's media type.
 *
 * @example
 * ```ts
 * const forGermanExcel = new CsvConverter({ delimiter: ';', locale: 'de-DE', bom: true });
 * createApp({ controllers, converters: [forGermanExcel] });
 * ```
 * @see `docs/csv.md`
 */
export class CsvConverter implements MessageConverter {
  readonly mediaTypes: readonly string[] = ['text/csv'];
  readonly alsoReads: readonly string[] = [
    'application/vnd.ms-excel',
    'text/tab-separated-values',
    'application/csv',
  ];
  readonly #options: CsvOptions;
  readonly #writersByDelimiter = new Map<string, CsvWriter>();

  constructor(options: CsvOptions = {}) {
    checkCsvOptions(options);
    this.#options = options;
  }

  supports(_type: BodyType): boolean {
    return true;
  }

  read(input: InputMessage, type: BodyType): Promise<unknown> {
    return readTable(this.#readBatches(input, type.item ?? type), type, input.limits);
  }

  write(value: unknown, type: BodyType, output: OutputMessage): string {
    const rejected = rejectedFileOf(value, type);
    if (rejected) return writeRejectedCsv(rejected, output.mediaType, this.#options);

    const writer = this.#startWriting(output);
    const plain = writer.toPlain(value, type);
    const rows = Array.isArray(plain) ? plain : [plain];
    const formatter = writer.formatterFor(type.item ?? type, rows, output);

    let text = formatter.startOfFile;
    for (const row of rows) text += formatter.formatRow(row);
    return text;
  }

  readItems(input: InputMessage, type: BodyType): AsyncIterable<unknown> {
    const itemType = type.item as BodyType;
    return readTableItems(this.#readBatches(input, itemType), itemType, input.limits);
  }

  /** @internal */
  [READ_RECORDS](input: InputMessage, _type: BodyType, context: ImportContext): RecordBatches {
    const options = withSettings(this.#options, context.settings);
    const spec = createImportSpec(input, context, options);
    return tableRecords(readCsvBatches(input, spec, options), context, options);
  }

  writeItems(
    items: AsyncIterable<unknown>,
    type: BodyType,
    output: OutputMessage,
  ): AsyncIterable<string> {
    const writer = this.#startWriting(output);
    return writeRows(items, type.item as BodyType, writer, output);
  }

  #readBatches(input: InputMessage, rowType: BodyType): AsyncIterable<RowBatch> {
    const spec = createTableSpec(rowType, input.parameters.header, this.#options);
    return readCsvBatches(input, spec, this.#options);
  }

  /** Sets the Content-Type's `header` parameter, and returns the writer for the media type. */
  #startWriting(output: OutputMessage): CsvWriter {
    if (this.#options.header === false) output.parameters.header = 'absent';

    const delimiter = delimiterFor(output.mediaType, this.#options) ?? ',';
    let writer = this.#writersByDelimiter.get(delimiter);
    if (!writer) {
      writer = new CsvWriter(delimiter, this.#options);
      this.#writersByDelimiter.set(delimiter, writer);
    }
    return writer;
  }
}

declareReaders(CsvConverter, 'validated');

async function* writeRows(
  items: AsyncIterable<unknown>,
  itemType: BodyType,
  writer: CsvWriter,
  output: OutputMessage,
): AsyncGenerator<string> {
  let formatter: RowFormatter | undefined;
  for await (const item of items) {
    const plain = writer.toPlain(item, itemType);
    if (formatter) {
      yield formatter.formatRow(plain);
    } else {
      // The header waits for the first item, whose keys are the columns of an `Object`.
      formatter = writer.formatterFor(itemType, [plain], output);
      yield formatter.startOfFile + formatter.formatRow(plain);
    }
  }

  // With no items, the file is the header alone.
  if (!formatter) yield writer.formatterFor(itemType, [], output).startOfFile;
}
