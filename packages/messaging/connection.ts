import { setImmediate as nextTurn } from 'node:timers/promises';
import type { WebSocket } from 'ws';
import { HttpError } from 'conneg';
import { TIMER_OVERFLOW_MS } from '#internal';
import type { Heartbeats } from './connect-frame';
import { encodeFrame, FrameDecoder, STOMP_VERSION, type Frame, type Headers } from './frame-codec';
import type { MessagingLimits } from './limits';

/** Gives a connection's frames their meaning. */
export interface FrameHandler {
  /** Handles one frame. A rejection ends the connection with an ERROR frame. */
  handle(frame: Frame): Promise<void>;
  /** Returns the body of the ERROR frame for an error. */
  explain(error: unknown): Promise<unknown>;
}

/** WebSocket's close codes (RFC 6455 §7.4.1). */
export const CloseCode = {
  normal: 1000,
  goingAway: 1001,
  protocolError: 1002,
  policyViolation: 1008,
  messageTooBig: 1009,
  internalError: 1011,
} as const;

/** Any other problem code closes the socket as a policy violation. */
const CLOSE_CODES_BY_PROBLEM: Record<string, number> = {
  'malformed-frame': CloseCode.protocolError,
  'frame-too-large': CloseCode.messageTooBig,
  'internal-server-error': CloseCode.internalError,
};

/** A close frame has room for a reason of 123 bytes (RFC 6455 §5.5). */
const MAX_CLOSE_REASON_LENGTH = 120;
/** How long a client has to answer the server's close frame, before its socket is destroyed. */
export const CLOSE_GRACE_MS = 1000;
/** Node would run a timer with a longer delay at once. */
const MAX_TIMER_MS = TIMER_OVERFLOW_MS - 1;
/** An estimate of the memory that a queued frame takes beyond its own bytes. */
const QUEUED_FRAME_OVERHEAD = 200;
/** After so many frames, a connection yields to the event loop, so that others are served too. */
const MAX_FRAMES_PER_TURN = 500;

const HEARTBEAT = Buffer.from('\n');
const AS_TEXT = { binary: false };
const AS_BINARY = { binary: true };

/**
 * One client's socket. It passes the frames to its handler one at a time, keeps up the heartbeats,
 * and enforces the limits. It knows nothing of destinations.
 */
export class Connection {
  /** Aborted once nothing more can be sent. */
  readonly signal: AbortSignal;
  /** Resolves when the socket has closed, and its last frame has been handled. */
  readonly finished: Promise<void>;

  private readonly abortController = new AbortController();
  private readonly decoder: FrameDecoder;
  private readonly timers = new Set<NodeJS.Timeout>();
  /** Fails the connection unless data from the client restarts it in time. */
  private heartbeatTimeout: NodeJS.Timeout | undefined;

  /** The end of a promise chain that handles the frames in order. */
  private queue: Promise<void> = Promise.resolve();
  private queuedBytes = 0;
  private handledFrames = 0;

  /** Queued frames are then dropped. If only the client has left, they are still handled. */
  private isEndedByServer = false;
  private hasDecodingFailed = false;

  constructor(
    private readonly socket: WebSocket,
    private readonly limits: MessagingLimits,
    private readonly handler: FrameHandler,
  ) {
    this.signal = this.abortController.signal;
    this.decoder = new FrameDecoder(limits.frame);

    socket.on('message', (data: Buffer) => this.receive(data));
    // ws answers each ping with a pong, and those pile up too if the client doesn't read.
    socket.on('ping', () => this.enforceUnsentLimit());
    // After an error, ws itself closes the socket with a fitting code.
    socket.on('error', () => this.terminateAfterGrace());

    const closed = new Promise((resolve) => socket.once('close', resolve));
    this.finished = closed.then(() => {
      this.abort();
      return this.queue;
    });
  }

  send(frame: Buffer, isBinary = false): void {
    if (this.isEndedByServer) return;

    const isWithinLimit = this.enforceUnsentLimit();
    if (isWithinLimit) this.socket.send(frame, isBinary ? AS_BINARY : AS_TEXT);
  }

  startHeartbeats({ outgoing, incoming }: Heartbeats): void {
    if (this.signal.aborted) return;

    if (outgoing > 0) {
      const timer = setInterval(() => this.send(HEARTBEAT), Math.min(outgoing, MAX_TIMER_MS));
      this.timers.add(timer);
    }

    if (incoming > 0) {
      // Twice the interval, since STOMP asks the receiver to allow for delays.
      this.heartbeatTimeout = this.schedule(incoming * 2, () => {
        this.fail(new HttpError(408, 'No heartbeat has come.', { code: 'heartbeat-missed' }));
      });
    }
  }

  /** Starts a timer that is cleared when the connection ends. */
  schedule(delayMs: number, callback: () => void): NodeJS.Timeout | undefined {
    if (this.signal.aborted) return undefined;

    const timer = setTimeout(callback, Math.min(delayMs, MAX_TIMER_MS));
    this.timers.add(timer);
    return timer;
  }

  /** Sends an ERROR frame, whose `message` header is the problem's code, and closes the socket. */
  fail(error: unknown, extraHeaders: Headers = {}): void {
    if (this.isEndedByServer) return;
    this.end();

    const isExpected = error instanceof HttpError && error.status !== 500;
    const code = isExpected ? error.code : 'internal-server-error';
    void this.handler.explain(error).then((problem) => {
      this.socket.send(encodeErrorFrame(code, problem, extraHeaders), AS_TEXT);

      const closeCode = CLOSE_CODES_BY_PROBLEM[code] ?? CloseCode.policyViolation;
      const reason = code.replace(/[^ -~]/g, '').slice(0, MAX_CLOSE_REASON_LENGTH);
      this.socket.close(closeCode, reason);
    });
  }

  close(closeCode: number): void {
    if (this.isEndedByServer) return;
    this.end();
    this.socket.close(closeCode);
  }

  private receive(data: Buffer): void {
    if (this.isEndedByServer || this.hasDecodingFailed) return;
    this.heartbeatTimeout?.refresh();

    try {
      for (const frame of this.decoder.push(data)) this.enqueue(frame);
    } catch (error) {
      // The failure is queued too, so that the frames before a malformed one are handled first.
      this.hasDecodingFailed = true;
      this.queue = this.queue.then(() => this.fail(error));
    }
  }

  private enqueue(frame: Frame): void {
    if (this.queuedBytes > this.limits.waiting) {
      const detail = 'Frames come faster than they are handled. Wait for receipts.';
      this.fail(new HttpError(429, detail, { code: 'too-many-frames' }));
      return;
    }

    const size = QUEUED_FRAME_OVERHEAD + frame.size;
    this.queuedBytes += size;
    this.queue = this.queue.then(async () => {
      if (this.isEndedByServer) return;

      await this.handler.handle(frame).catch((error: unknown) => {
        this.fail(error, { 'receipt-id': frame.headers.get('receipt') });
      });

      this.queuedBytes -= size;
      this.handledFrames++;
      if (this.handledFrames % MAX_FRAMES_PER_TURN === 0) await nextTurn();
    });
  }

  /** Fails the connection, and returns `false`, if the client has left too many bytes unread. */
  private enforceUnsentLimit(): boolean {
    if (this.socket.bufferedAmount <= this.limits.unsent) return true;

    const detail = 'The client reads too slowly for what it has subscribed to.';
    this.fail(new HttpError(429, detail, { code: 'slow-consumer' }));
    this.socket.pause();
    return false;
  }

  private end(): void {
    this.isEndedByServer = true;
    this.abort();
    this.terminateAfterGrace();
  }

  private terminateAfterGrace(): void {
    const timer = setTimeout(() => this.socket.terminate(), CLOSE_GRACE_MS).unref();
    void this.finished.then(() => clearTimeout(timer));
  }

  private abort(): void {
    for (const timer of this.timers) clearTimeout(timer);
    this.abortController.abort();
  }
}

function encodeErrorFrame(code: string, problem: unknown, extraHeaders: Headers): Buffer {
  const headers = {
    ...extraHeaders,
    version: STOMP_VERSION,
    message: code,
    'content-type': 'application/problem+json',
  };
  return encodeFrame('ERROR', headers, Buffer.from(JSON.stringify(problem ?? {})));
}
