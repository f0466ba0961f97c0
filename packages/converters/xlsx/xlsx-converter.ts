import type { BodyType, InputMessage, MessageConverter, OutputMessage } from '#core/public';
import { declareReaders } from '#internal';
import { READ_RECORDS, type ImportContext, type RecordBatches } from '../imports/source';
import { readTable, readTableItems } from '../table/read-table';
import { CellTextLimit } from './cell-text-limit';
import { readXlsxBatches } from './read-batches';
import { readImport } from './read-import';
import { readSheetFields } from './read-sheet-fields';
import { sheetsOf } from './sheet-fields';
import { MAX_TEXT_RATIO } from './workbook';
import { streamWorkbook, writeWorkbook } from './write-workbook';
import { checkXlsxOptions, type XlsxOptions } from './xlsx-options';

/**
 * Reads and writes Excel workbooks (.xlsx), for lists, models and `Object`. The columns and the
 * header are the same as in CSV, and cells keep their types.
 *
 * @example
 * ```ts
 * import { XlsxConverter } from 'conneg/xlsx';
 *
 * createApp({ controllers, converters: [new XlsxConverter({ timeZone: 'Europe/Berlin' })] });
 * ```
 * @see `docs/xlsx.md`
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
    const sheetFields = sheetsOf(type);
    if (sheetFields) return readSheetFields(input, type, sheetFields, this.#options);

    const { limits } = input;
    const batches = readXlsxBatches(input, type.item ?? type, this.#options);
    return readTable(new CellTextLimit(limits.body * MAX_TEXT_RATIO).apply(batches), type, limits);
  }

  write(value: unknown, type: BodyType, output: OutputMessage): Promise<Uint8Array> {
    const { limits, columns } = output;
    return writeWorkbook(value, type, { ...this.#options, limits, columns });
  }

  readItems(input: InputMessage, type: BodyType): AsyncIterable<unknown> {
    const { limits } = input;
    const itemType = type.item as BodyType;
    const batches = readXlsxBatches(input, itemType, this.#options);
    return readTableItems(new CellTextLimit(limits.stream).apply(batches), itemType, limits);
  }

  /** @internal */
  [READ_RECORDS](input: InputMessage, _type: BodyType, context: ImportContext): RecordBatches {
    return readImport(input, context, this.#options);
  }

  writeItems(
    items: AsyncIterable<unknown>,
    type: BodyType,
    output: OutputMessage,
  ): AsyncIterable<Uint8Array> {
    const { limits, columns } = output;
    return streamWorkbook(items, type, { ...this.#options, limits, columns });
  }
}

declareReaders(XlsxConverter, 'validated');
