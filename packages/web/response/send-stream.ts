import type { ServerResponse } from 'node:http';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { types } from 'node:util';
import { describeValue } from '#core';
import type { Headers } from '../http/headers';
import type { Exchange } from '../request/exchange';
import { writeHead } from './end-response';
import type { Output } from './output';

type Piece = string | Uint8Array;

const FLUSH_SIZE = 16 * 1024;
/** A source that never waits, and a client that never stalls, would otherwise starve all other requests. */
const FLUSHES_A_TURN = 4;

/** Sends content as it comes. Unless it is live, nothing is sent before the first piece is there, so a failure until then can still be a problem. */
export async function sendStream(
  { exchange, status, isLive }: Output,
  content: AsyncIterable<Piece>,
  headersFor: (first?: Piece) => Headers,
): Promise<void> {
  const { response } = exchange;
  if (exchange.method !== 'HEAD') {
    if (isLive) {
      writeHead(exchange, status, headersFor());
      response.flushHeaders();
    }
    const outlet = new Outlet(exchange, (first) => {
      writeHead(exchange, status, headersFor(first));
    });
    try {
      for await (const piece of content) {
        if (outlet.add(piece)) await outlet.flushAndWait();
        if (exchange.clientLeft) return;
      }
      outlet.flush();
    } finally {
      outlet.cancel();
    }
  }
  if (!response.headersSent) writeHead(exchange, status, headersFor());
  exchange.releaseBody();
  response.end();
}

/** Gathers small pieces, and sends them when there are enough or when the source pauses. */
class Outlet {
  private readonly response: ServerResponse & { flush?: () => void };
  private pieces: Piece[] = [];
  private size = 0;
  private hasBytes = false;
  private flushes = 0;
  private idleFlush: NodeJS.Immediate | undefined;
  private failure: { error: unknown } | undefined;
  private congested = false;
  private resume: (() => void) | undefined;

  constructor(
    private readonly exchange: Exchange,
    private readonly start: (first: Piece) => void,
  ) {
    this.response = exchange.response;
    // One lasting listener: compression middleware forwards `on`, but not `off`.
    const resume = (): void => {
      this.congested = false;
      this.resume?.();
    };
    this.response.on('drain', resume);
    exchange.onEnd(resume);
  }

  /** Tells whether to flush and wait before adding more. */
  add(piece: Piece): boolean {
    if (typeof piece !== 'string' && !types.isUint8Array(piece))
      throw new TypeError(
        `A body's pieces are strings or bytes, but one is ${describeValue(piece)}.`,
      );
    this.pieces.push(piece);
    this.size += piece.length;
    this.hasBytes ||= typeof piece !== 'string';
    this.idleFlush ??= setImmediate(() => {
      this.flushIdle();
    });
    return this.size >= FLUSH_SIZE || this.congested || this.failure !== undefined;
  }

  async flushAndWait(): Promise<void> {
    this.flush();
    if (this.congested && !this.exchange.clientLeft)
      await new Promise<void>((resolve) => (this.resume = resolve));
    if (++this.flushes % FLUSHES_A_TURN === 0) await nextTurn();
  }

  flush(): void {
    if (this.failure) throw this.failure.error;
    const { pieces, response } = this;
    if (this.size === 0 || this.exchange.clientLeft) return;
    if (!response.headersSent) this.start(pieces[0] as Piece);
    const chunk = this.hasBytes
      ? Buffer.concat(
          pieces.map((piece) => (typeof piece === 'string' ? Buffer.from(piece) : piece)),
        )
      : pieces.join('');
    this.pieces = [];
    this.size = 0;
    this.hasBytes = false;
    this.congested = !response.write(chunk);
  }

  cancel(): void {
    clearImmediate(this.idleFlush);
  }

  private flushIdle(): void {
    this.idleFlush = undefined;
    if (this.size === 0) return;
    try {
      this.flush();
      this.response.flush?.();
    } catch (error) {
      this.failure = { error };
    }
  }
}
