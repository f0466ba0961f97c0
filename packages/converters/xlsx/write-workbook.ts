import { Readable } from 'node:stream';
import { ZipFile } from 'yazl';
import { TextDialect, type BodyType, type Limits } from '#core/public';
import { gridOf } from '../table/grid';
import { packageParts, SHEET_PATH } from './package-parts';
import { SheetWriter } from './sheet-writer';
import { toSheetName, type XlsxOptions } from './xlsx-options';

/** With a fixed time, the same rows give the same bytes, and so the same ETag. A low level costs little in size. */
const ENTRY = { mtime: new Date(2000, 0, 1), forceDosTimestamp: true, compressionLevel: 3 };
/** How many rows the columns' widths are taken from, where they are all there. */
const SAMPLE_ROWS = 100;
const PIECE = 64 * 1024;

interface WritingOptions extends XlsxOptions {
  readonly limits: Limits | undefined;
}

/** A workbook of one value. */
export async function writeWorkbook(
  value: unknown,
  type: BodyType,
  options: WritingOptions,
): Promise<Uint8Array> {
  const dialect = new TextDialect(options);
  const plain = type.toPlain(value, { dialect, keepDates: true, keepBigInts: true });
  const rows = Array.isArray(plain) ? plain : [plain];
  const sheet = new SheetWriter(gridOf(type.item ?? type, rows, options.limits), options, dialect);
  function* xml(): Generator<string> {
    let text = sheet.start(rows.slice(0, SAMPLE_ROWS));
    for (const row of rows) {
      text += sheet.row(row);
      if (text.length < PIECE) continue;
      yield text;
      text = '';
    }
    yield text + sheet.end;
  }
  const chunks: Uint8Array[] = [];
  for await (const chunk of zipped(xml(), type, options)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** A workbook of items as they come. Nothing is given before the first of them, so that a failure until then is a problem. */
export async function* streamWorkbook(
  items: AsyncIterable<unknown>,
  type: BodyType,
  options: WritingOptions,
): AsyncGenerator<Uint8Array> {
  const xml = sheetXml(items, type.item as BodyType, options);
  try {
    const first = await xml.next();
    async function* all(): AsyncGenerator<string> {
      if (!first.done) yield first.value;
      yield* xml;
    }
    yield* zipped(all(), type, options);
  } finally {
    // Not awaited: the source may be waiting for its next item.
    xml.return(undefined).catch(() => undefined);
  }
}

async function* sheetXml(
  items: AsyncIterable<unknown>,
  item: BodyType,
  options: WritingOptions,
): AsyncGenerator<string> {
  const dialect = new TextDialect(options);
  const plainOptions = { dialect, keepDates: true, keepBigInts: true };
  let sheet: SheetWriter | undefined;
  let text = '';
  for await (const each of items) {
    const plain = item.toPlain(each, plainOptions);
    if (sheet) text += sheet.row(plain);
    else
      yield (
        (sheet = new SheetWriter(gridOf(item, [plain], options.limits), options, dialect)).start([
          plain,
        ]) + sheet.row(plain)
      );
    if (text.length < PIECE) continue;
    yield text;
    text = '';
  }
  if (!sheet)
    text = (sheet = new SheetWriter(gridOf(item, [], options.limits), options, dialect)).start([]);
  yield text + sheet.end;
}

async function* zipped(
  xml: Iterable<string> | AsyncIterable<string>,
  type: BodyType,
  options: XlsxOptions,
): AsyncGenerator<Uint8Array> {
  const zip = new ZipFile();
  const output = zip.outputStream as Readable;
  const sheet = Readable.from(xml, { objectMode: false });
  // yazl listens for neither, and would wait for ever.
  for (const source of [zip, sheet]) source.on('error', (error: Error) => output.destroy(error));
  for (const [path, text] of packageParts(options.sheet ?? toSheetName(type.name)))
    zip.addBuffer(Buffer.from(text), path, ENTRY);
  zip.addReadStream(sheet, SHEET_PATH, ENTRY);
  zip.end();
  try {
    yield* output as AsyncIterable<Uint8Array>;
  } finally {
    sheet.destroy();
  }
}
