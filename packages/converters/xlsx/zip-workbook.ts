import { Readable } from 'node:stream';
import { ZipFile } from 'yazl';
import {
  packageParts,
  sheetPathAt,
  STYLES_PATH,
  WORKBOOK_PATH,
  workbookXml,
  type SheetSummary,
} from './package-parts';
import type { StyleSheet } from './style-sheet';

type Chunks = Iterable<string> | AsyncIterable<string>;

export interface WrittenSheet {
  readonly name: string;
  readonly isHidden?: boolean | undefined;
  readonly xml: Chunks;
  /** Called once `xml` has ended. */
  readonly range: () => SheetSummary['range'];
}

const ZIP_ENTRY_OPTIONS = {
  // With a fixed time, the same rows give the same bytes, and so the same ETag.
  mtime: new Date(2000, 0, 1),
  forceDosTimestamp: true,
  // A low level is faster, and costs little in size.
  compressionLevel: 3,
};

/** Packs the sheets' XML into a zip, with the other parts that make it a workbook. */
export async function* zipWorkbook(
  sheets: readonly WrittenSheet[],
  styles: StyleSheet,
): AsyncGenerator<Uint8Array> {
  const zip = new ZipFile();
  const output = zip.outputStream as Readable;
  const sources: Readable[] = [];

  // yazl passes no error on to its output, which would then never end.
  const failOutput = (error: Error): unknown => output.destroy(error);
  zip.on('error', failOutput);

  function addPart(path: string, xml: Chunks): void {
    const source = Readable.from(xml, { objectMode: false }).on('error', failOutput);
    sources.push(source);
    zip.addReadStream(source, path, ZIP_ENTRY_OPTIONS);
  }

  for (const { path, xml } of packageParts(sheets.length)) {
    zip.addBuffer(Buffer.from(xml), path, ZIP_ENTRY_OPTIONS);
  }
  sheets.forEach(({ xml }, index) => addPart(sheetPathAt(index), xml));

  // yazl reads one part after the other. Only after the sheets are their last rows and their styles
  // known.
  const summarize = (): SheetSummary[] =>
    sheets.map(({ name, isHidden, range }) => ({ name, isHidden, range: range() }));
  addPart(
    WORKBOOK_PATH,
    whenRead(() => workbookXml(summarize())),
  );
  addPart(
    STYLES_PATH,
    whenRead(() => styles.toXml()),
  );
  zip.end();

  try {
    yield* output as AsyncIterable<Uint8Array>;
  } finally {
    for (const source of sources) source.destroy();
  }
}

function* whenRead(makeXml: () => string): Generator<string> {
  yield makeXml();
}
