import { posix } from 'node:path';
import { unescape } from 'node:querystring';
import { LimitError } from '#core/public';
import { damaged, notAWorkbook, tooLarge, type Archive } from './archive';
import { decodeText, RichText } from './cell-text';
import { NumberFormat } from './number-format';
import { isTrue, localName, readPart, type Attributes } from './scan-part';

export interface SheetEntry {
  readonly name: string;
  readonly visible: boolean;
  readonly path: string;
}

export interface Style {
  readonly format: NumberFormat;
  /** The cell is marked as text, as by typing a `'` first. */
  readonly quoted: boolean;
}

/** All that is needed to read a workbook's sheets. */
export interface Workbook {
  readonly archive: Archive;
  readonly sheets: readonly SheetEntry[];
  readonly date1904: boolean;
  /** It asks to be calculated when it is opened, so a formula's saved 0 is no result. */
  readonly uncalculated: boolean;
  readonly strings: readonly string[];
  readonly styles: readonly Style[];
}

interface Relationship {
  /** The last word of its type, which the strict and the usual namespaces share. */
  readonly type: string;
  readonly path: string;
}

/** How many times the `body` limit the text of a workbook's cells may be. */
export const TEXT_A_BYTE = 4;
/** Excel's own limits are about 250 and 65,490. */
const [MAX_FORMATS, MAX_STYLES] = [4096, 2 ** 17];

/** Parts are found by their relationships, since their names and their order in the zip are free. */
export async function readWorkbook(archive: Archive): Promise<Workbook> {
  const main = [...(await relationshipsOf(archive, '')).values()].find(
    ({ type }) => type === 'officeDocument',
  )?.path;
  if (!main?.endsWith('.xml'))
    throw notAWorkbook(
      main ? 'a binary workbook (.xlsb)' : 'a zip archive of another kind, such as .ods',
    );
  const related = await relationshipsOf(archive, main);
  const partOf = (wanted: string): string | undefined =>
    [...related.values()].find(({ type, path }) => type === wanted && archive.has(path))?.path;
  const [strings, styles] = [partOf('sharedStrings'), partOf('styles')];
  return {
    archive,
    ...(await readSheetList(archive, main, related)),
    strings: strings === undefined ? [] : await readStrings(archive, strings),
    styles: styles === undefined ? [] : await readStyles(archive, styles),
  };
}

async function relationshipsOf(
  archive: Archive,
  owner: string,
): Promise<Map<string, Relationship>> {
  const folder = posix.dirname(owner);
  const part = posix.join(folder, '_rels', `${posix.basename(owner)}.rels`);
  const found = new Map<string, Relationship>();
  if (!archive.has(part)) return found;
  await readPart(archive, part, {
    open(name, { Id: id = '', Type: type = '', Target: target = '' }) {
      if (name !== 'Relationship') return;
      const path = posix.resolve('/', folder, target).slice(1);
      found.set(decodeText(id), {
        type: decodeText(posix.basename(type)),
        path: decodeText(archive.has(path) ? path : unescape(path)),
      });
      // Each that matters leads to an entry, of which there are no more.
      if (found.size > archive.mostEntries || id.length + type.length + target.length > 4096)
        throw damaged('it has too many relationships');
    },
  });
  return found;
}

async function readSheetList(
  archive: Archive,
  path: string,
  related: ReadonlyMap<string, Relationship>,
): Promise<Pick<Workbook, 'sheets' | 'date1904' | 'uncalculated'>> {
  const book = { sheets: [] as SheetEntry[], date1904: false, uncalculated: false };
  const idOf = (attributes: Attributes): string =>
    Object.entries(attributes).find(([key]) => localName(key) === 'id')?.[1] ?? '';
  await readPart(archive, path, {
    open(name, attributes) {
      if (name === 'workbookPr') book.date1904 ||= isTrue(attributes.date1904);
      if (name === 'calcPr') book.uncalculated = isTrue(attributes.fullCalcOnLoad);
      const part = name === 'sheet' ? related.get(idOf(attributes)) : undefined;
      if (part?.type !== 'worksheet') return;
      const sheet = {
        name: decodeText(attributes.name?.slice(0, 255) ?? ''),
        visible: (attributes.state ?? 'visible') === 'visible',
        path: part.path,
      };
      if (book.sheets.push(sheet) > archive.limits.fields)
        throw new LimitError('fields', archive.limits.fields);
    },
  });
  if (book.sheets.length === 0) throw notAWorkbook('an Office file with no worksheet');
  return book;
}

async function readStrings(archive: Archive, path: string): Promise<string[]> {
  const { body, items = Infinity } = archive.limits;
  const strings: string[] = [];
  const current = new RichText();
  let size = 0;
  await readPart(archive, path, {
    open: (name) => current.open(name),
    text(text) {
      current.add(text);
      if (size + current.length > body * TEXT_A_BYTE)
        throw tooLarge('has more shared text', body * TEXT_A_BYTE);
    },
    close(name) {
      current.close(name);
      if (name !== 'si') return;
      size += current.length;
      if (strings.push(current.take()) > items) throw new LimitError('items', items);
    },
  });
  return strings;
}

async function readStyles(archive: Archive, path: string): Promise<Style[]> {
  const formats = new Map<number, NumberFormat>();
  const styles: Style[] = [];
  /** Other lists have elements of the same names. */
  let list: string | undefined;
  await readPart(archive, path, {
    open(name, { numFmtId, formatCode = '', quotePrefix }) {
      const id = Number(numFmtId ?? 0);
      if (name === 'numFmts' || name === 'cellXfs') list = name;
      else if (name === 'numFmt' && list === 'numFmts') {
        if (!formats.has(id))
          formats.set(id, new NumberFormat(decodeText(formatCode.slice(0, 256))));
      } else if (name === 'xf' && list === 'cellXfs') {
        const format = formats.get(id) ?? NumberFormat.byId(id);
        formats.set(id, format);
        styles.push({ format, quoted: isTrue(quotePrefix) });
      }
      if (formats.size > MAX_FORMATS || styles.length > MAX_STYLES)
        throw damaged('it has more styles than a spreadsheet can');
    },
    close(name) {
      if (name === list) list = undefined;
    },
  });
  return styles;
}
