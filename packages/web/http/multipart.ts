import { Dicer } from '@fastify/busboy';
import type { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { LimitError, ReadError, type InputMessage } from '#core';
import { readPartHead, type PartHead, type PartHeaders } from './part-head';

/** Some of a part's bytes. Each part has at least one piece, and all of them have the same `head`. */
export interface PartChunk {
  readonly head: PartHead;
  readonly bytes: Uint8Array;
}

interface OpenPart {
  readonly stream: Readable;
  headers?: PartHeaders;
  head?: PartHead;
}

/** Small enough that a flood of tiny parts meets the limit before it fills memory. */
const STEP = 16 * 1024;
const NOTHING = new Uint8Array(0);

/**
 * A multipart body's parts as they arrive. It uses busboy's part splitter, since busboy itself hides a part's charset
 * and decodes fields leniently.
 */
export async function* splitMultipart(input: InputMessage): AsyncGenerator<PartChunk> {
  const splitter = new Splitter(input);
  for await (const chunk of input.chunks()) {
    for (let at = 0; at < chunk.length; at += STEP)
      yield* splitter.push(chunk.subarray(at, at + STEP));
  }
  await splitter.end();
  yield* splitter.take(true);
}

class Splitter {
  private readonly dicer: Dicer;
  /** The parts that may still have bytes. They are never paused, so each write is parsed at once. */
  private open: OpenPart[] = [];
  private count = 0;
  private cutOff = false;

  constructor(private readonly input: InputMessage) {
    const { boundary = '' } = input.parameters;
    if (boundary === '' || boundary.length > 200) {
      throw new ReadError(
        'The multipart Content-Type has no usable boundary. Let the HTTP client set this header.',
      );
    }
    this.dicer = new Dicer({ boundary, partHwm: Number.MAX_SAFE_INTEGER } as Dicer.Config);
    this.dicer.on('error', () => (this.cutOff = true));
    this.dicer.on('part', (stream) => {
      const part: OpenPart = { stream: stream.on('error', () => undefined) };
      stream.on('header', (headers) => (part.headers = headers as PartHeaders));
      this.open.push(part);
      this.count++;
    });
  }

  push(bytes: Uint8Array): PartChunk[] {
    this.dicer.write(bytes);
    const { fields } = this.input.limits;
    if (this.count > fields) throw new LimitError('fields', fields);
    return this.take(false);
  }

  async end(): Promise<void> {
    // The padding flushes what might have started another boundary. The splitter tells of a missing end a few ticks later.
    this.dicer.end('\r\n ');
    await nextTurn();
    if (this.cutOff)
      throw new ReadError('The multipart body ends before its closing boundary. Send all of it.');
  }

  take(ended: boolean): PartChunk[] {
    const parts = this.open;
    this.open = ended ? [] : parts.slice(-1);
    return parts.flatMap((part) => {
      const bytes = part.stream.read() as Buffer | null;
      // An empty part is given once it is known to stay empty.
      if (!bytes && (part.head || this.open.includes(part))) return [];
      return [{ head: (part.head ??= readPartHead(part.headers ?? {})), bytes: bytes ?? NOTHING }];
    });
  }
}
