import bufferCrc32 from 'buffer-crc32';
import { setImmediate as nextTurn } from 'node:timers/promises';
import zlib from 'node:zlib';
import { fromBufferPromise, type Entry, type ZipFile } from 'yauzl';
import { HttpError, LimitError, ReadError, type InputMessage, type Limits } from '#core/public';

/** How many times the `body` limit a workbook may unpack to. A sheet's XML is about ten times its size in the zip. */
const UNPACKING = 16;
/** How many entries a zip may have for each of the `fields` limit. Pictures and charts are entries too. */
const ENTRIES_A_FIELD = 10;

const STEP = 64 * 1024;

// Node has had its own since 20.15.
const crc32 =
  (zlib as Partial<typeof zlib>).crc32 ??
  ((bytes: Buffer, value: number): number => bufferCrc32.unsigned(bytes, value));

/** A workbook's zip, held in memory. All that is unpacked from it counts towards one bound. */
export class Archive {
  private left: number;

  private constructor(
    private readonly zip: ZipFile,
    private readonly entries: ReadonlyMap<string, Entry>,
    readonly limits: Limits,
  ) {
    this.left = this.bound;
  }

  static async open(input: InputMessage): Promise<Archive> {
    const bytes = await gather(input);
    refuseOtherFiles(bytes);
    const { limits } = input;
    try {
      const zip = await fromBufferPromise(bytes, { lazyEntries: true });
      if (zip.entryCount > limits.fields * ENTRIES_A_FIELD)
        throw new LimitError('fields', limits.fields);
      const entries = new Map<string, Entry>();
      for await (const entry of zip.eachEntry()) {
        const name = entry.fileName.toLowerCase();
        if (entries.has(name)) throw new Error('it has two parts of one name');
        entries.set(name, entry);
      }
      return new Archive(zip, entries, limits);
    } catch (error) {
      throw asDamage(error);
    }
  }

  get mostEntries(): number {
    return this.limits.fields * ENTRIES_A_FIELD;
  }

  has(path: string): boolean {
    return this.entries.has(path.toLowerCase());
  }

  /** A part's bytes. A wrong checksum throws in place of the end. */
  async *read(path: string): AsyncGenerator<Buffer> {
    const entry = this.entries.get(path.toLowerCase());
    if (!entry) throw damaged('a part is missing');
    if (entry.isEncrypted()) throw encrypted();
    // yauzl holds a part to the size that it states.
    this.spend(entry.uncompressedSize);
    try {
      let checksum = 0;
      for await (const chunk of (await this.zip.openReadStreamPromise(
        entry,
      )) as AsyncIterable<Buffer>) {
        checksum = crc32(chunk, checksum);
        // A part that is stored, not deflated, comes in one piece.
        for (let at = 0; at < chunk.length; at += STEP) {
          if (at > 0) await nextTurn();
          yield chunk.subarray(at, at + STEP);
        }
      }
      if (checksum !== entry.crc32) throw new Error("a part's checksum is wrong");
    } catch (error) {
      throw asDamage(error);
    }
  }

  /** Counts work that the file causes as if it were so many bytes. */
  spend(bytes: number): void {
    this.left -= bytes;
    if (this.left < 0) throw tooLarge('unpacks to more', this.bound);
  }

  private get bound(): number {
    return Math.min(this.limits.body * UNPACKING, this.limits.stream);
  }
}

export function tooLarge(what: string, limit: number): HttpError {
  const message = `The workbook ${what} than the limit of ${limit} bytes. Send fewer rows at a time.`;
  return new HttpError(413, message, { code: 'body-too-large', params: { limit } });
}

export function damaged(reason: string, cause?: unknown): ReadError {
  return new ReadError(
    `The workbook is damaged or cut off: ${reason}. Save it again as .xlsx, and send all of it.`,
    {
      cause,
    },
  );
}

function asDamage(error: unknown): HttpError {
  return error instanceof HttpError
    ? error
    : damaged(String((error as Error).message).split(/[.:]/, 1)[0] ?? '', error);
}

/** A zip is read from its end, so even for `streamOf` it is held whole, and under the `body` limit. */
async function gather(input: InputMessage): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of input.chunks()) {
    if ((size += chunk.length) > input.limits.body) throw new LimitError('body', input.limits.body);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks, size);
}

function refuseOtherFiles(bytes: Buffer): void {
  const signature = bytes.toString('hex', 0, 4);
  if (signature.startsWith('504b')) return;
  if (signature !== 'd0cf11e0')
    throw notAWorkbook('no workbook', 'If it is CSV, send it as text/csv');
  // Office keeps an encrypted workbook in the old container.
  if (bytes.includes('EncryptedPackage', 0, 'utf16le')) throw encrypted();
  throw notAWorkbook('an old Excel workbook (.xls) or another Office file');
}

function encrypted(): ReadError {
  return notAWorkbook('an encrypted workbook', 'Save it with no password');
}

export function notAWorkbook(
  what: string,
  remedy = 'Save it as an Excel workbook (.xlsx)',
): ReadError {
  return new ReadError(`The body is ${what}. ${remedy}.`, { code: 'not-a-workbook' });
}
