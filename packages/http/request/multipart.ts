import { Dicer } from '@fastify/busboy';
import type { Readable } from 'node:stream';
import { setImmediate as nextEventLoopTurn } from 'node:timers/promises';
import { LimitError, ReadError, type InputMessage } from '#core';
import { parsePartHead, type PartHead, type PartHeaders } from './part-head';

/** Some of a part's bytes. Each part has at least one chunk, and its chunks share one `head`. */
export interface PartChunk {
  readonly head: PartHead;
  readonly bytes: Uint8Array;
}

/** A part that may still have bytes to deliver. */
interface OpenPart {
  readonly stream: Readable;
  headers?: PartHeaders;
  /** The parsed headers. Set when the part's first chunk is delivered. */
  head?: PartHead;
}

/**
 * How much is parsed between two checks of the `fields` limit. It is small enough that a flood of
 * tiny parts meets the limit before it fills memory.
 */
const MAX_SLICE_BYTES = 16 * 1024;
const MAX_BOUNDARY_LENGTH = 200;
const NO_BYTES = new Uint8Array(0);

/**
 * A multipart body's parts as they arrive. It uses Dicer, the part splitter inside busboy, since
 * busboy itself hides a part's charset and decodes fields leniently.
 */
export async function* splitMultipart(input: InputMessage): AsyncGenerator<PartChunk> {
  const splitter = new PartSplitter(input);
  for await (const chunk of input.chunks()) {
    for (let start = 0; start < chunk.length; start += MAX_SLICE_BYTES) {
      splitter.write(chunk.subarray(start, start + MAX_SLICE_BYTES));
      yield* splitter.readChunks();
    }
  }
  await splitter.end();
  yield* splitter.readChunks();
}

/** Dicer with a synchronous interface. Its streams never pause, so each write is parsed at once. */
class PartSplitter {
  private readonly dicer: Dicer;
  private openParts: OpenPart[] = [];
  private partCount = 0;
  private isCutOff = false;
  private isEnded = false;

  constructor(private readonly input: InputMessage) {
    const { boundary = '' } = input.parameters;
    if (boundary === '' || boundary.length > MAX_BOUNDARY_LENGTH) {
      throw new ReadError(
        'The multipart Content-Type has no usable boundary. Let the HTTP client set this header.',
      );
    }

    // `partHwm` is the high-water mark of each part's stream, above which Dicer would pause.
    this.dicer = new Dicer({ boundary, partHwm: Number.MAX_SAFE_INTEGER } as Dicer.Config);
    this.dicer.on('part', (stream) => this.addPart(stream));
    this.dicer.on('error', () => {
      this.isCutOff = true;
    });
  }

  write(bytes: Uint8Array): void {
    this.dicer.write(bytes);
    const { fields } = this.input.limits;
    if (this.partCount > fields) throw new LimitError('fields', fields);
  }

  async end(): Promise<void> {
    // The padding flushes any bytes that Dicer holds back as the possible start of a boundary.
    this.dicer.end('\r\n ');
    // Dicer reports a missing closing boundary only a few ticks later.
    await nextEventLoopTurn();
    if (this.isCutOff) {
      throw new ReadError('The multipart body ends before its closing boundary. Send all of it.');
    }
    this.isEnded = true;
  }

  /** The bytes that have been parsed since the last call, in at most one chunk for each part. */
  readChunks(): PartChunk[] {
    const parts = this.openParts;
    // Only the last part can still grow.
    this.openParts = this.isEnded ? [] : parts.slice(-1);

    const chunks: PartChunk[] = [];
    for (const part of parts) {
      const bytes = part.stream.read() as Buffer | null;
      // An empty part gets one empty chunk, once it is certain to stay empty.
      const isEmptyPart = !bytes && !part.head && !this.openParts.includes(part);
      if (!bytes && !isEmptyPart) continue;

      part.head ??= parsePartHead(part.headers ?? {});
      chunks.push({ head: part.head, bytes: bytes ?? NO_BYTES });
    }
    return chunks;
  }

  private addPart(stream: Readable): void {
    const part: OpenPart = { stream };
    // The error of a part that is cut off is emitted by Dicer as well, and handled there.
    stream.on('error', () => undefined);
    stream.on('header', (headers: PartHeaders) => {
      part.headers = headers;
    });
    this.openParts.push(part);
    this.partCount++;
  }
}
