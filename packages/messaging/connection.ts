import { setImmediate as nextTurn } from 'node:timers/promises';
import type { WebSocket } from 'ws';
import { HttpError } from 'conneg';
import { MAX_TIMER_MS } from './deadline';
import { encodeFrame, FrameDecoder, type Frame, type Headers } from './frame-codec';
import type { MessagingLimits } from './limits';

/** What is done with a connection's frames. */
export interface FrameHandler {
  /** What it throws ends the connection with an ERROR frame. */
  handle(frame: Frame): Promise<void>;
  /** The body of that ERROR frame. */
  explain(error: unknown): Promise<unknown>;
}

/** How long a client has to answer our closing of its socket. */
export const GRACE_MS = 1000;
/** What a waiting frame costs beside its text. */
const FRAME_OVERHEAD = 200;
const FRAMES_A_TURN = 500;
const HEARTBEAT = Buffer.from('\n');
const [AS_TEXT, AS_BINARY] = [{ binary: false }, { binary: true }];
/** RFC 6455 §7.4.1. */
const CLOSE_CODES: Record<string, number> = {
  'malformed-frame': 1002,
  'frame-too-large': 1009,
  'internal-server-error': 1011,
};

/** One socket: its frames in order, its heartbeats and its limits. It knows no destinations. */
export class Connection {
  /** Aborted when no more can be sent. */
  readonly signal: AbortSignal;
  /** Resolves when the socket has closed, and its last frame has been handled. */
  readonly over: Promise<void>;
  private readonly aborter = new AbortController();
  private readonly decoder: FrameDecoder;
  private readonly timers = new Set<NodeJS.Timeout>();
  private handled: Promise<void> = Promise.resolve();
  private waitingBytes = 0;
  private count = 0;
  private silence: NodeJS.Timeout | undefined;
  /** Frames that came before a client left are still handled, but none once we have ended the connection. */
  private isEnded = false;
  private isBroken = false;

  constructor(
    private readonly socket: WebSocket,
    private readonly limits: MessagingLimits,
    private readonly handler: FrameHandler,
  ) {
    this.signal = this.aborter.signal;
    this.decoder = new FrameDecoder(limits.frame);
    socket.on('message', (data: Buffer) => this.receive(data));
    // ws has answered it, which the client may not be reading either.
    socket.on('ping', () => this.hasRoom());
    // ws closes the socket, with the code that fits.
    socket.on('error', () => this.dropSoon());
    this.over = new Promise((resolve) => socket.once('close', resolve)).then(() => {
      this.stop();
      return this.handled;
    });
  }

  send(frame: Buffer, isBinary = false): void {
    if (!this.isEnded && this.hasRoom()) this.socket.send(frame, isBinary ? AS_BINARY : AS_TEXT);
  }

  /** Each is in milliseconds, or 0 for none. */
  startHeartbeats(outgoing: number, incoming: number): void {
    if (this.signal.aborted) return;
    if (outgoing > 0)
      this.timers.add(setInterval(() => this.send(HEARTBEAT), Math.min(outgoing, MAX_TIMER_MS)));
    // STOMP asks for a margin.
    if (incoming > 0)
      this.silence = this.after(incoming * 2, () =>
        this.fail(timedOut('No heartbeat has come.', 'heartbeat-missed')),
      );
  }

  /** A timer that ends with the connection. */
  after(milliseconds: number, act: () => void): NodeJS.Timeout | undefined {
    if (this.signal.aborted) return undefined;
    const timer = setTimeout(act, Math.min(milliseconds, MAX_TIMER_MS));
    this.timers.add(timer);
    return timer;
  }

  /** Sends an ERROR frame, whose `message` is the problem's code, and closes. */
  fail(error: unknown, headers: Headers = {}): void {
    if (this.isEnded) return;
    this.end();
    const code =
      error instanceof HttpError && error.status !== 500 ? error.code : 'internal-server-error';
    void this.handler.explain(error).then((problem) => {
      const body = Buffer.from(JSON.stringify(problem ?? {}));
      this.socket.send(
        encodeFrame(
          'ERROR',
          { ...headers, version: '1.2', message: code, 'content-type': 'application/problem+json' },
          body,
        ),
        AS_TEXT,
      );
      this.socket.close(CLOSE_CODES[code] ?? 1008, code.replace(/[^ -~]/g, '').slice(0, 120));
    });
  }

  close(code: number): void {
    if (this.isEnded) return;
    this.end();
    this.socket.close(code);
  }

  private receive(data: Buffer): void {
    if (this.isEnded || this.isBroken) return;
    this.silence?.refresh();
    try {
      for (const frame of this.decoder.push(data)) this.enqueue(frame);
    } catch (error) {
      // The frames before a broken one have their turn first.
      this.isBroken = true;
      this.handled = this.handled.then(() => this.fail(error));
    }
  }

  private enqueue(frame: Frame): void {
    const size = FRAME_OVERHEAD + frame.size;
    if (this.waitingBytes > this.limits.waiting)
      return this.fail(
        new HttpError(429, 'Frames come faster than they are handled. Wait for receipts.', {
          code: 'too-many-frames',
        }),
      );
    this.waitingBytes += size;
    this.handled = this.handled.then(async () => {
      if (this.isEnded) return;
      await this.handler
        .handle(frame)
        .catch((error: unknown) =>
          this.fail(error, { 'receipt-id': frame.headers.get('receipt') }),
        );
      this.waitingBytes -= size;
      if (++this.count % FRAMES_A_TURN === 0) await nextTurn();
    });
  }

  private hasRoom(): boolean {
    if (this.socket.bufferedAmount <= this.limits.unsent) return true;
    this.fail(
      new HttpError(429, 'The client reads too slowly for what it has subscribed to.', {
        code: 'slow-consumer',
      }),
    );
    this.socket.pause();
    return false;
  }

  private end(): void {
    this.isEnded = true;
    this.stop();
    this.dropSoon();
  }

  private dropSoon(): void {
    const timer = setTimeout(() => this.socket.terminate(), GRACE_MS).unref();
    void this.over.then(() => clearTimeout(timer));
  }

  private stop(): void {
    for (const timer of this.timers) clearTimeout(timer);
    this.aborter.abort();
  }
}

export function timedOut(detail: string, code: string): HttpError {
  return new HttpError(408, detail, { code });
}
