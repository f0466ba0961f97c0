import { TextDecoder } from 'node:util';
import { SaxesParser } from 'saxes';
import { HttpError, LimitError, ReadError } from '#core/public';
import { damaged, type Archive } from './archive';

/** A workbook's own elements nest this far, whatever the limit says of the data. */
const DEEPEST_USUAL = 32;

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Is told of a part's elements by their names without a prefix, so that the strict namespaces read as the usual ones. */
export interface Visitor {
  open(name: string, attributes: Attributes): void;
  close?(name: string): void;
  text?(text: string): void;
}

/** Passes one XML part to a visitor. It pauses after each chunk, so that what was found can be taken. */
export async function* scanPart(
  archive: Archive,
  path: string,
  visitor: Visitor,
): AsyncGenerator<void> {
  const { depth, record } = archive.limits;
  const parser = new SaxesParser({ position: false, xmlns: false } as const);
  let level = 0;
  /** Characters since the last tag, which the parser holds. */
  let held = 0;
  parser.on('doctype', () => {
    throw new ReadError(
      'The workbook has a DOCTYPE, which no spreadsheet writes. Save it again as .xlsx.',
    );
  });
  parser.on('opentag', ({ name, attributes }) => {
    held = 0;
    if (++level > Math.max(depth, DEEPEST_USUAL)) throw new LimitError('depth', depth);
    visitor.open(localName(name), attributes);
  });
  parser.on('closetag', ({ name }) => {
    level--;
    visitor.close?.(localName(name));
  });
  if (visitor.text)
    for (const event of ['text', 'cdata'] as const)
      parser.on(event, (text) => visitor.text?.(text));

  let decoder: TextDecoder | undefined;
  for await (const chunk of archive.read(path)) {
    decoder ??= new TextDecoder(encodingOf(chunk), { fatal: true });
    asXml(() => parser.write((decoder as TextDecoder).decode(chunk, { stream: true })));
    if (held > record) throw new LimitError('record', record);
    held += chunk.length;
    yield;
  }
  asXml(() => parser.write(decoder?.decode() ?? '').close());
}

/** Passes all of a part to a visitor. */
export async function readPart(archive: Archive, path: string, visitor: Visitor): Promise<void> {
  for (const scan = scanPart(archive, path, visitor); !(await scan.next()).done;);
}

function asXml(parse: () => unknown): void {
  try {
    parse();
  } catch (error) {
    throw error instanceof HttpError ? error : damaged('a part is not valid XML', error);
  }
}

function encodingOf([first, second]: Buffer): string {
  if (first === 0xff || second === 0) return 'utf-16le';
  return first === 0xfe || first === 0 ? 'utf-16be' : 'utf-8';
}

export function localName(name: string): string {
  return name.includes(':') ? name.slice(name.indexOf(':') + 1) : name;
}

export function isTrue(value: string | undefined): boolean {
  return value === '1' || value === 'true';
}
