import { setImmediate as nextTurn } from 'node:timers/promises';
import type { InputMessage, TextOptions } from './input-message';
import type { Limits } from '../limits';
import type { MediaType } from '../media/media-type';
import { LimitError } from '../problems/limit-error';
import { canonicalCharset } from './choose-charset';
import { decompress, parseCodings } from './decompress';
import { StrictDecoder } from './strict-decoder';

/** How many bytes a converter gets as text before other requests have their turn. */
const TURN = 128 * 1024;

/** A body as it arrives, from a socket or from anywhere else. */
export interface BodySource {
  readonly chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
  readonly contentEncoding?: string | undefined;
  readonly contentLength?: number | undefined;
}

/** The one layer between a body's bytes and every converter: codings, size limit and charset. */
export class BodyInput implements InputMessage {
  readonly mediaType: string;
  readonly parameters: Readonly<Record<string, string>>;
  private readonly codings: readonly string[];
  private whole: Promise<Uint8Array> | undefined;
  private taken = false;

  /** Throws for what the headers alone show to be unreadable. */
  constructor(
    contentType: MediaType,
    private readonly source: BodySource,
    readonly limits: Limits,
    private readonly sizeLimit: 'body' | 'stream',
  ) {
    this.mediaType = contentType.essence;
    this.parameters = contentType.parameters;
    this.codings = parseCodings(source.contentEncoding);
    if (this.codings.length === 0) this.checkSize(source.contentLength ?? 0);
    // A stream is read only once the handler runs, which is too late for a 415.
    if (sizeLimit === 'stream' && this.charset) canonicalCharset(this.charset);
  }

  async *chunks(): AsyncGenerator<Uint8Array> {
    yield* this.limited(this.open());
  }

  bytes(): Promise<Uint8Array> {
    return (this.whole ??= this.gather());
  }

  async text(options: TextOptions = {}): Promise<string> {
    return new StrictDecoder(this.charset, options).decode(await this.bytes(), true);
  }

  async *textChunks(options: TextOptions = {}): AsyncGenerator<string> {
    const decoder = new StrictDecoder(this.charset, options);
    let size = 0;
    let sinceTurn = 0;
    for await (const chunk of this.open()) {
      this.checkSize((size += chunk.length));
      for (let at = 0; at < chunk.length; at += TURN) {
        if (sinceTurn >= TURN) sinceTurn = await nextTurn(0);
        const bytes = chunk.subarray(at, at + TURN);
        sinceTurn += bytes.length;
        const text = decoder.decode(bytes, false);
        if (text !== '') yield text;
      }
    }
    const rest = decoder.decode(new Uint8Array(0), true);
    if (rest !== '') yield rest;
  }

  private get charset(): string | undefined {
    return this.parameters.charset || undefined;
  }

  private open(): BodySource['chunks'] {
    if (this.whole && this.taken) return onceSettled(this.whole);
    if (this.taken)
      throw new Error('The body has already been read. Use one of text(), bytes() and the chunks.');
    this.taken = true;
    // The limit also holds between codings, or an outer one could unfold without end into an inner one's padding.
    return this.codings.reduce(
      (chunks, coding) => decompress(this.limited(chunks, 2), coding),
      this.source.chunks,
    );
  }

  /** `slack` allows for data that grows when it is compressed. */
  private async *limited(chunks: BodySource['chunks'], slack = 1): AsyncGenerator<Uint8Array> {
    let size = slack > 1 ? -1024 : 0;
    for await (const chunk of chunks) {
      this.checkSize((size += chunk.length) / slack);
      yield chunk;
    }
  }

  private async gather(): Promise<Uint8Array> {
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of this.open()) {
      this.checkSize((size += chunk.length));
      chunks.push(chunk);
    }
    return chunks.length === 1 ? (chunks[0] as Uint8Array) : Buffer.concat(chunks, size);
  }

  private checkSize(size: number): void {
    const limit = this.limits[this.sizeLimit];
    if (size > limit) throw new LimitError(this.sizeLimit, limit);
  }
}

/** A converter may look at the whole body, and then hand it to one that reads it in chunks. */
async function* onceSettled(whole: Promise<Uint8Array>): AsyncGenerator<Uint8Array> {
  yield await whole;
}
