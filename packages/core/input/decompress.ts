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

type Decoder = Transform & Zlib;

const DECODERS = new Map<string, (head: Uint8Array) => Decoder>([
  ['gzip', () => createGunzip()],
  ['x-gzip', () => createGunzip()],
  ['br', () => createBrotliDecompress()],
  // RFC 9110 §8.4.1.2: some senders leave out the zlib wrapper.
  ['deflate', (head) => (hasZlibHeader(head) ? createInflate() : createInflateRaw())],
]);

/** Each further coding multiplies the work that a small body can cause. */
const MAX_CODINGS = 2;

/** The codings of a Content-Encoding header in the order to undo them. Throws a 415 for one that we can't undo. */
export function parseCodings(header: string | undefined): string[] {
  if (header === undefined) return [];
  const codings = header
    .split(',')
    .map((coding) => coding.trim().toLowerCase())
    .filter((coding) => coding !== '' && coding !== 'identity');
  if (codings.length <= MAX_CODINGS && codings.every((coding) => DECODERS.has(coding)))
    return codings.reverse();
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

export async function* decompress(
  source: AsyncIterable<Uint8Array>,
  coding: string,
): AsyncGenerator<Uint8Array> {
  const { head, chunks } = await peek(source, 2);
  const decoder = DECODERS.get(coding)?.(head) as Decoder;
  const feeding = feed(chunks, decoder, coding);
  // A failure on either side surfaces in the loop over the decoder, or else after it.
  feeding.catch((error: unknown) => decoder.destroy(error as Error));
  try {
    yield* decoder
      .on('error', () => undefined)
      .iterator({ destroyOnReturn: false }) as AsyncIterable<Uint8Array>;
    await feeding;
  } catch (error) {
    if (error instanceof HttpError) throw error;
    throw new ReadError(
      `The body is not valid ${coding} data, or is cut off. Check the Content-Encoding header.`,
      {
        code: 'malformed-encoding',
        cause: error,
      },
    );
  } finally {
    decoder.destroy();
  }
}

/** A decoder stops at the end of its data, and would drop what follows without a word. Zeros are padding. */
async function feed(
  chunks: AsyncIterable<Uint8Array>,
  decoder: Decoder,
  coding: string,
): Promise<void> {
  let ended = false;
  for await (const chunk of chunks) {
    const before = decoder.bytesWritten;
    if (!ended) await write(decoder, chunk);
    if (decoder.destroyed) return;
    const rest = chunk.subarray(decoder.bytesWritten - before);
    ended ||= rest.length > 0;
    if (rest.every((byte) => byte === 0)) continue;
    throw new ReadError(
      `There is more data after the end of the ${coding} data. Compress the body as one piece.`,
      {
        code: 'malformed-encoding',
      },
    );
  }
  decoder.end();
}

/** Resolves when the decoder is done with the chunk, or is destroyed. */
function write(decoder: Decoder, chunk: Uint8Array): Promise<void> {
  return new Promise((resolve) => {
    const done = (): void => {
      decoder.off('close', done);
      resolve();
    };
    decoder.on('close', done).write(chunk, done);
  });
}

function hasZlibHeader([first = 0, second = 0]: Uint8Array): boolean {
  return (first & 0x0f) === 8 && (first * 256 + second) % 31 === 0;
}
