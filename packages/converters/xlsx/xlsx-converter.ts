import type { BodyType, InputMessage, MessageConverter, OutputMessage } from '#core/public';
import { declareReaders } from '#internal';
import { readTable, readTableItems } from '../table/read-table';
import { readSheet, withinTextLimit } from './read-sheet';
import { TEXT_A_BYTE } from './workbook';
import { streamWorkbook, writeWorkbook } from './write-workbook';
import { checkXlsxOptions, type XlsxOptions } from './xlsx-options';

/**
 * Excel workbooks (.xlsx), for lists, models and `Object`. Its columns and its header are those of CSV, and cells keep
 * their types.
 *
 * @example createApp({ controllers, converters: [new XlsxConverter({ timeZone: 'Europe/Berlin' })] })
 */
export class XlsxConverter implements MessageConverter {
  readonly mediaTypes: readonly string[] = [
    'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
  ];
  readonly #options: XlsxOptions;

  constructor(options: XlsxOptions = {}) {
    checkXlsxOptions(options);
    this.#options = options;
  }

  supports({ kind }: BodyType): boolean {
    return kind === 'list' || kind === 'model' || kind === 'any';
  }

  read(input: InputMessage, type: BodyType): Promise<unknown> {
    const batches = readSheet(input, type.item ?? type, this.#options);
    return readTable(withinTextLimit(batches, input.limits.body * TEXT_A_BYTE), type, input.limits);
  }

  write(value: unknown, type: BodyType, { limits }: OutputMessage): Promise<Uint8Array> {
    return writeWorkbook(value, type, { ...this.#options, limits });
  }

  readItems(input: InputMessage, type: BodyType): AsyncIterable<unknown> {
    const item = type.item as BodyType;
    return readTableItems(
      withinTextLimit(readSheet(input, item, this.#options), input.limits.stream),
      item,
      input.limits,
    );
  }

  writeItems(
    items: AsyncIterable<unknown>,
    type: BodyType,
    { limits }: OutputMessage,
  ): AsyncIterable<Uint8Array> {
    return streamWorkbook(items, type, { ...this.#options, limits });
  }
}

declareReaders(XlsxConverter, 'validated');
