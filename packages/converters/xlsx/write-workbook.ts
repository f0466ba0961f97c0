// Writes a workbook:
//   1. `column-cells` decides what cell a value becomes, and `column-widths` how wide that is.
//   2. `column-writer` and `sheet-writer` make the XML, and note its styles in `style-sheet`.
//   3. `zip-workbook` packs the sheets with the `package-parts`.
import { bodyTypeOf, TextDialect, type BodyType, type OutputMessage } from '#core/public';
import { getOwn } from '#internal';
import { rejectedFileOf } from '../imports/rejected-file';
import { withSettings } from '../imports/settings';
import { TEMPLATE_ROWS } from '../imports/template-of';
import { Numeral } from '../shared/numeral';
import { gridOf } from '../table/grid';
import { sheetsOf } from './sheet-fields';
import { toSheetName } from './sheet-names';
import { SheetWriter, type SheetContext, type Table } from './sheet-writer';
import { StyleSheet } from './style-sheet';
import { rejectedTableOf } from './write-rejected';
import { templateTablesOf } from './write-template';
import type { XlsxOptions } from './xlsx-options';
import { zipWorkbook } from './zip-workbook';

/** Rows are collected until there is this much XML to compress. */
const MIN_CHUNK_LENGTH = 64 * 1024;
/** These have cells of their own, so plain data doesn't spell them as text. */
const KEEP_TYPES = {
  keepDates: true,
  keepBigInts: true,
  wrapDecimal: (decimal: string) => new Numeral(decimal),
};

type WritingOptions = XlsxOptions & Pick<OutputMessage, 'limits' | 'columns'>;

/** Writes a whole value as a workbook. */
export async function writeWorkbook(
  value: unknown,
  type: BodyType,
  options: WritingOptions,
): Promise<Uint8Array> {
  const rejected = rejectedFileOf(value, type);
  if (rejected) {
    const fileOptions = { ...withSettings(options, rejected.settings), header: true };
    const context = createContext(fileOptions);
    return writeTables([rejectedTableOf(rejected, fileOptions, context)], context);
  }

  const context = createContext(options);
  if (value === TEMPLATE_ROWS) {
    return writeTables(templateTablesOf(sheetNameOf(type, options), type, options), context);
  }
  return writeTables(tablesOf(type.toPlain(value, context.plainOptions), type, options), context);
}

async function writeTables(tables: readonly Table[], context: SheetContext): Promise<Uint8Array> {
  const sheets = tables.map((table) => {
    const { name, isHidden } = table;
    const writer = new SheetWriter(table, context);
    return { name, isHidden, xml: sheetXmlOfRows(table, writer), range: () => writer.range };
  });

  const chunks: Uint8Array[] = [];
  for await (const chunk of zipWorkbook(sheets, context.styles)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/**
 * Writes items as a workbook while they arrive. No byte is yielded before the first item, so that a
 * failure until then can still be answered with an error status.
 */
export async function* streamWorkbook(
  items: AsyncIterable<unknown>,
  type: BodyType,
  options: WritingOptions,
): AsyncGenerator<Uint8Array> {
  const context = createContext(options);
  const rowType = type.item as BodyType;
  let writer: SheetWriter | undefined;

  function startSheet(firstRows: readonly unknown[]): SheetWriter {
    const sheetWriter = new SheetWriter({ grid: gridOf(rowType, firstRows, options) }, context);
    for (const row of firstRows) sheetWriter.measure(row);
    sheetWriter.measureUnseen();
    return sheetWriter;
  }

  async function* sheetXmlOfItems(): AsyncGenerator<string> {
    let xml = '';
    for await (const item of items) {
      const row = rowType.toPlain(item, context.plainOptions);

      // The header waits for the first item, whose keys are the columns of an `Object`.
      if (!writer) {
        writer = startSheet([row]);
        yield writer.start() + writer.row(row);
        continue;
      }

      xml += writer.row(row);
      if (xml.length >= MIN_CHUNK_LENGTH) {
        yield xml;
        xml = '';
      }
    }

    // With no items, the sheet is the header alone.
    if (!writer) {
      writer = startSheet([]);
      xml = writer.start();
    }
    yield xml + writer.end();
  }

  const chunks = sheetXmlOfItems();
  try {
    const first = await chunks.next();
    async function* wholeXml(): AsyncGenerator<string> {
      if (!first.done) yield first.value;
      yield* chunks;
    }

    const name = sheetNameOf(type, options);
    yield* zipWorkbook([{ name, xml: wholeXml(), range: () => writer?.range }], context.styles);
  } finally {
    // This is not awaited, since the source may be waiting for its next item.
    chunks.return(undefined).catch(() => undefined);
  }
}

function createContext(options: XlsxOptions): SheetContext {
  const dialect = new TextDialect(options);
  return {
    dialect,
    plainOptions: { dialect, ...KEEP_TYPES },
    nulls: new Set(options.nulls),
    styles: new StyleSheet(),
    header: options.header,
  };
}

function sheetNameOf(type: BodyType, options: XlsxOptions): string {
  return toSheetName(options.sheet ?? type.name);
}

function tablesOf(plain: unknown, type: BodyType, options: WritingOptions): Table[] {
  const tableOf = (name: string, rowType: BodyType, rows: readonly unknown[]): Table => ({
    name,
    grid: gridOf(rowType, rows, options),
    rows,
  });

  const sheetFields = sheetsOf(type);
  if (!sheetFields) {
    const rows = Array.isArray(plain) ? plain : [plain];
    return [tableOf(sheetNameOf(type, options), type.item ?? type, rows)];
  }

  // A list that is absent has no sheet, unlike one that is empty.
  const tables = sheetFields.flatMap(({ sheet, field }) => {
    const rows = getOwn(plain, field.name);
    return Array.isArray(rows) ? [tableOf(sheet, field.type.item as BodyType, rows)] : [];
  });
  if (tables.length > 0) return tables;

  // A workbook can't do without a sheet, so it gets a blank one that belongs to no field.
  let name = 'Sheet';
  const names = sheetFields.map(({ sheet }) => sheet.toLowerCase());
  while (names.includes(name.toLowerCase())) name += '_';
  return [tableOf(name, bodyTypeOf(Object, 'response'), [])];
}

function* sheetXmlOfRows({ rows, isToBeFilled }: Table, writer: SheetWriter): Generator<string> {
  for (const row of rows) writer.measure(row);
  if (isToBeFilled) writer.measureUnseen();

  let xml = writer.start();
  for (const row of rows) {
    xml += writer.row(row);
    if (xml.length >= MIN_CHUNK_LENGTH) {
      yield xml;
      xml = '';
    }
  }
  yield xml + writer.end();
}
