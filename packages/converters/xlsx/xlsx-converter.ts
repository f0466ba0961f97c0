import type { BodyType, InputMessage, MessageConverter, OutputMessage } from '#core/public';
import { readTable, readTableItems } from '../table/read-table';
import { readSheet, withinTextLimit } from './read-sheet';
import { streamWorkbook, writeWorkbook } from './write-workbook';
import { checkXlsxOptions, type XlsxOptions } from './xlsx-options';

/**
 * Excel workbooks (.xlsx), for lists, models and `Object`. Its columns and its header are those of CSV, and cells keep
 * their types.
 *
 * @example createApp({ controllers, converters: [new XlsxConverter({ timeZone: 'Europe/Berlin' })] })
 */
export class XlsxConverter implements MessageConverter {
  readonly mediaTypes: readonly string[] = ['application/vnd.openxmlformats-officedocument.spreadsheetml.sheet'];
  readonly #options: XlsxOptions;

  constructor(options: XlsxOptions = {}) {
    checkXlsxOptions(options);
    this.#options = options;
  }

  supports({ kind }: BodyType): boolean {
    return kind === 'list' || kind === 'model' || kind === 'any';
  }

  read(input: InputMessage, type: BodyType): Promise<unknown> {
    return readTable(withinTextLimit(readSheet(input, type.item ?? type, this.#options), input), type, input.limits);
  }

  write(value: unknown, type: BodyType, { limits }: OutputMessage): Promise<Uint8Array> {
    return writeWorkbook(value, type, { ...this.#options, limits });
  }

  readItems(input: InputMessage, type: BodyType): AsyncIterable<unknown> {
    const item = type.item as BodyType;
    return readTableItems(readSheet(input, item, this.#options), item);
  }

  writeItems(items: AsyncIterable<unknown>, type: BodyType, { limits }: OutputMessage): AsyncIterable<Uint8Array> {
    return streamWorkbook(items, type, { ...this.#options, limits });
  }
}
