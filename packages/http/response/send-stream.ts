import { setImmediate as nextEventLoopTurn } from 'node:timers/promises';
import { types } from 'node:util';
import { describeValue } from '#core';
import type { ResponseHeaders } from '../headers/headers';
import type { Exchange } from '../exchange/exchange';
import type { ResponseSink } from '../exchange/host';
import { writeHead } from './end-response';
import type { Output } from './output';
import { splitLongChunks, StallGuard, type Chunk } from './stall-guard';

/** How many characters or bytes are buffered before they are written to the response. */
const MAX_BUFFERED_LENGTH = 16 * 1024;
/**
 * After this many flushes, the event loop gets a turn. A source that never waits, with a client
 * that never stalls, would otherwise starve all other requests.
 */
const MAX_FLUSHES_PER_TURN = 4;

/**
 * Sends chunks as they come. Unless `sendsHeadersFirst` is set, the status and headers wait for the
 * first chunk, so that a failure until then can still get an error response.
 *
 * @param headersFor Gives the headers, since the charset depends on whether the chunks are text.
 */
export async function sendStream(
  { exchange, status, sendsHeadersFirst, stallTimeout }: Output,
  chunks: AsyncIterable<Chunk>,
  headersFor: (firstChunk?: Chunk) => ResponseHeaders,
): Promise<void> {
  const { response } = exchange;
  const sendHeaders = (firstChunk?: Chunk): void => {
    writeHead(exchange, status, headersFor(firstChunk));
  };

  if (exchange.method !== 'HEAD') {
    if (sendsHeadersFirst) {
      sendHeaders();
      response.flushHeaders();
    }

    const stallGuard = stallTimeout > 0 ? new StallGuard(exchange, stallTimeout) : undefined;
    const buffer = new ResponseBuffer(exchange, sendHeaders, stallGuard);
    try {
      for await (const chunk of stallGuard ? splitLongChunks(chunks) : chunks) {
        buffer.add(chunk);
        if (buffer.needsFlush) await buffer.flushAndWait();
        if (exchange.isDisconnected) return;
      }
      buffer.flush();
    } finally {
      buffer.cancelIdleFlush();
    }
  }

  if (!response.headersSent) sendHeaders();
  exchange.releaseBody();
  response.end();
}

/**
 * Joins small chunks, such as a table's rows, into larger writes. It writes when it is full, and
 * also when the source is idle, so that the items of a slow source aren't delayed.
 */
class ResponseBuffer {
  private readonly response: ResponseSink;
  private chunks: Chunk[] = [];
  private length = 0;
  private hasBytes = false;
  private flushCount = 0;
  private idleFlush: NodeJS.Immediate | undefined;
  /** What an idle flush threw. It has no caller to throw to, so the next `flush` throws it. */
  private idleFailure: { error: unknown } | undefined;
  /** Whether the client reads more slowly than we write, so that writing must wait for `drain`. */
  private needsDrain = false;
  private resumeWriting: (() => void) | undefined;

  constructor(
    private readonly exchange: Exchange,
    private readonly sendHeaders: (firstChunk?: Chunk) => void,
    private readonly stallGuard: StallGuard | undefined,
  ) {
    this.response = exchange.response;

    // One listener serves all waits, because compression middleware forwards `on`, but not `off`.
    const stopWaiting = (): void => {
      this.needsDrain = false;
      stallGuard?.stopWaiting();
      this.resumeWriting?.();
    };
    this.response.on('drain', stopWaiting);
    exchange.onEnd(stopWaiting);
  }

  /** Whether `flushAndWait` must be called before more is added. */
  get needsFlush(): boolean {
    return this.length >= MAX_BUFFERED_LENGTH || this.needsDrain || this.idleFailure !== undefined;
  }

  add(chunk: Chunk): void {
    const isText = typeof chunk === 'string';
    if (!isText && !types.isUint8Array(chunk)) {
      throw new TypeError(
        `A body's pieces are strings or bytes, but one is ${describeValue(chunk)}.`,
      );
    }

    this.chunks.push(chunk);
    this.length += chunk.length;
    if (!isText) this.hasBytes = true;
    // An immediate runs only once the event loop gets a turn, as when the source has to wait.
    this.idleFlush ??= setImmediate(() => this.flushWhileIdle());
  }

  /** Flushes, and then waits until the client can take more. */
  async flushAndWait(): Promise<void> {
    this.flush();
    if (this.needsDrain && !this.exchange.isDisconnected) {
      await new Promise<void>((resolve) => {
        this.resumeWriting = resolve;
      });
    }

    this.flushCount++;
    if (this.flushCount % MAX_FLUSHES_PER_TURN === 0) await nextEventLoopTurn();
  }

  flush(): void {
    if (this.idleFailure) throw this.idleFailure.error;
    if (this.length === 0 || this.exchange.isDisconnected) return;

    const { chunks, response } = this;
    if (!response.headersSent) this.sendHeaders(chunks[0]);

    const joined = this.hasBytes ? Buffer.concat(chunks.map(toBytes)) : chunks.join('');
    this.chunks = [];
    this.length = 0;
    this.hasBytes = false;

    const canTakeMore = response.write(joined);
    this.needsDrain = !canTakeMore;
    if (this.needsDrain) this.stallGuard?.startWaiting();
  }

  cancelIdleFlush(): void {
    clearImmediate(this.idleFlush);
  }

  private flushWhileIdle(): void {
    this.idleFlush = undefined;
    if (this.length === 0) return;

    try {
      this.flush();
      // Compression middleware has a buffer of its own.
      this.response.flush?.();
    } catch (error) {
      this.idleFailure = { error };
    }
  }
}

function toBytes(chunk: Chunk): Uint8Array {
  return typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
}
