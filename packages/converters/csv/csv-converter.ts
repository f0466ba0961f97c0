import type { BodyType, InputMessage, Limits, MessageConverter, OutputMessage } from '#core/public';
import { declareReaders } from '#internal';
import { readTable, readTableItems } from '../table/read-table';
import { checkCsvOptions, delimiterFor, type CsvOptions } from './csv-options';
import { CsvWriter, type Sheet } from './csv-writer';
import { readRows } from './row-reader';

/**
 * `text/csv`, for any type. It finds a file's separator and header by itself, and also reads tab-separated values
 * and CSV that is labelled as Excel.
 *
 * @example new CsvConverter({ delimiter: ';', locale: 'de-DE', bom: true })
 */
export class CsvConverter implements MessageConverter {
  readonly mediaTypes: readonly string[] = ['text/csv'];
  readonly alsoReads: readonly string[] = [
    'application/vnd.ms-excel',
    'text/tab-separated-values',
    'application/csv',
  ];
  readonly #options: CsvOptions;
  readonly #writers = new Map<string, CsvWriter>();

  constructor(options: CsvOptions = {}) {
    checkCsvOptions(options);
    this.#options = options;
  }

  supports(_type: BodyType): boolean {
    return true;
  }

  read(input: InputMessage, type: BodyType): Promise<unknown> {
    return readTable(readRows(input, type.item ?? type, this.#options), type, input.limits);
  }

  write(value: unknown, type: BodyType, output: OutputMessage): string {
    const writer = this.#open(output);
    const plain = type.toPlain(value, { dialect: writer.dialect });
    const rows = Array.isArray(plain) ? plain : [plain];
    const sheet = writer.sheetFor(type.item ?? type, rows, output.limits);
    let text = sheet.start;
    for (const row of rows) text += sheet.row(row);
    return text;
  }

  readItems(input: InputMessage, type: BodyType): AsyncIterable<unknown> {
    const item = type.item as BodyType;
    return readTableItems(readRows(input, item, this.#options), item, input.limits);
  }

  writeItems(
    items: AsyncIterable<unknown>,
    type: BodyType,
    output: OutputMessage,
  ): AsyncIterable<string> {
    return writeRows(items, type.item as BodyType, this.#open(output), output.limits);
  }

  #open(output: OutputMessage): CsvWriter {
    if (this.#options.header === false) output.parameters.header = 'absent';
    const delimiter = delimiterFor(output.mediaType, this.#options) ?? ',';
    let writer = this.#writers.get(delimiter);
    if (!writer) this.#writers.set(delimiter, (writer = new CsvWriter(delimiter, this.#options)));
    return writer;
  }
}

declareReaders(CsvConverter, 'validated');

async function* writeRows(
  items: AsyncIterable<unknown>,
  item: BodyType,
  writer: CsvWriter,
  limits?: Limits,
): AsyncGenerator<string> {
  let sheet: Sheet | undefined;
  for await (const each of items) {
    const plain = item.toPlain(each, { dialect: writer.dialect });
    if (sheet) yield sheet.row(plain);
    else yield (sheet = writer.sheetFor(item, [plain], limits)).start + sheet.row(plain);
  }
  if (!sheet) yield writer.sheetFor(item, []).start;
}
