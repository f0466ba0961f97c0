import type { Transform } from 'node:stream';
import {
  createBrotliDecompress,
  createGunzip,
  createInflate,
  createInflateRaw,
  type Zlib,
} from 'node:zlib';
import { describeValue } from '../problems/describe-value';
import { HttpError } from '../problems/http-error';
import { ReadError } from '../problems/read-error';
import { peek } from './peek';

type Decompressor = Transform & Zlib;

/** How many of a body's first bytes tell whether it has the zlib wrapper. */
const ZLIB_HEADER_LENGTH = 2;

const DECOMPRESSORS = new Map<string, (head: Uint8Array) => Decompressor>([
  ['gzip', () => createGunzip()],
  ['x-gzip', () => createGunzip()],
  ['br', () => createBrotliDecompress()],
  // RFC 9110 §8.4.1.2: some senders leave out the zlib wrapper.
  ['deflate', (head) => (hasZlibHeader(head) ? createInflate() : createInflateRaw())],
]);

/** Each further coding multiplies the work that a small body can cause. */
const MAX_CODINGS = 2;

/**
 * The codings of a Content-Encoding header, in the order in which to undo them. Throws a 415 for
 * an unknown coding, and for too many.
 */
export function parseCodings(header: string | undefined): string[] {
  if (header === undefined) return [];

  const codings = header
    .split(',')
    .map((coding) => coding.trim().toLowerCase())
    .filter((coding) => coding !== '' && coding !== 'identity');
  const isSupported =
    codings.length <= MAX_CODINGS && codings.every((coding) => DECOMPRESSORS.has(coding));
  if (isSupported) return codings.reverse();

  throw new HttpError(
    415,
    `The Content-Encoding ${describeValue(header)} can't be read. Use gzip, deflate, br or none.`,
    {
      code: 'unsupported-encoding',
      headers: { 'Accept-Encoding': 'gzip, deflate, br' },
      params: { found: header },
    },
  );
}

/** Undoes one of the codings that `parseCodings` gave. Throws a 400 for broken data. */
export async function* decompress(
  source: AsyncIterable<Uint8Array>,
  coding: string,
): AsyncGenerator<Uint8Array> {
  const { head, chunks } = await peek(source, ZLIB_HEADER_LENGTH);
  const decompressor = DECOMPRESSORS.get(coding)?.(head) as Decompressor;

  // A failure of the source or of the decompressor is thrown in the `try` below: by the loop over
  // the output or, if that has ended, by `await feeding`.
  const feeding = feed(chunks, decompressor, coding);
  feeding.catch((error: unknown) => decompressor.destroy(error as Error));
  decompressor.on('error', () => undefined);

  try {
    yield* decompressor.iterator({ destroyOnReturn: false }) as AsyncIterable<Uint8Array>;
    await feeding;
  } catch (error) {
    if (error instanceof HttpError) throw error;
    throw new ReadError(
      `The body is not valid ${coding} data, or is cut off. Check the Content-Encoding header.`,
      { code: 'malformed-encoding', cause: error },
    );
  } finally {
    decompressor.destroy();
  }
}

/**
 * Writes the chunks into the decompressor. zlib stops at the end of the compressed data and would
 * silently drop what follows, so this refuses anything after it but a padding of zeros.
 */
async function feed(
  chunks: AsyncIterable<Uint8Array>,
  decompressor: Decompressor,
  coding: string,
): Promise<void> {
  let hasDataEnded = false;
  for await (const chunk of chunks) {
    const consumedBefore = decompressor.bytesWritten;
    if (!hasDataEnded) await writeChunk(decompressor, chunk);
    if (decompressor.destroyed) return;

    const unconsumed = chunk.subarray(decompressor.bytesWritten - consumedBefore);
    if (unconsumed.length > 0) hasDataEnded = true;
    if (unconsumed.some((byte) => byte !== 0)) {
      throw new ReadError(
        `There is more data after the end of the ${coding} data. Compress the body as one piece.`,
        { code: 'malformed-encoding' },
      );
    }
  }
  decompressor.end();
}

/** Resolves when the decompressor is done with the chunk, or is destroyed. */
function writeChunk(decompressor: Decompressor, chunk: Uint8Array): Promise<void> {
  return new Promise((resolve) => {
    const done = (): void => {
      decompressor.off('close', done);
      resolve();
    };
    decompressor.on('close', done);
    decompressor.write(chunk, done);
  });
}

/** RFC 1950 §2.2: the method is 8, for deflate, and the two bytes are a multiple of 31. */
function hasZlibHeader([first = 0, second = 0]: Uint8Array): boolean {
  const isDeflate = (first & 0x0f) === 8;
  const hasValidCheckBits = (first * 256 + second) % 31 === 0;
  return isDeflate && hasValidCheckBits;
}
