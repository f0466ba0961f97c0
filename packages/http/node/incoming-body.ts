import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import type { Readable } from 'node:stream';
import { HttpError } from '#core';
import type { RequestBodySource } from '../exchange/host';

/** How long a client may go on sending its body after it has been answered. */
export const MAX_LINGER_MS = 5000;

/** The events of a request after which another attempt to read is worthwhile. */
const READ_EVENTS = ['readable', 'end', 'close'] as const;
const DONE: IteratorReturnResult<undefined> = { done: true, value: undefined };

/**
 * A request's body, pulled chunk by chunk. Node's iterator over a request would destroy the socket
 * when reading stops early, and the client would never get the error response.
 */
export class IncomingBody implements RequestBodySource, AsyncIterableIterator<Uint8Array> {
  readonly contentEncoding: string | undefined;
  /** Whether earlier middleware, such as `express.json()`, has read the body already. */
  readonly isConsumed: boolean;

  protected receivedBytes = 0;
  /** The first chunk, where `exists` had to read it. `next` returns it again. */
  private peeked: IteratorResult<Uint8Array> | undefined;
  /** Resumes the call of `next` that waits for a read event. */
  private resumeReading: (() => void) | undefined;
  private readListener: (() => void) | undefined;
  private hasWaited = false;
  private isReleased = false;

  /** @param contentLength Undefined where the length is unknown, as for a chunked body. */
  constructor(
    protected readonly stream: Readable,
    private readonly headers: IncomingHttpHeaders,
    readonly contentLength: number | undefined,
  ) {
    this.contentEncoding = headers['content-encoding'];
    this.isConsumed = stream.readableEnded;
  }

  get isRead(): boolean {
    return this.receivedBytes === this.contentLength || this.stream.readableEnded;
  }

  get chunks(): this {
    return this;
  }

  /**
   * As `exists`, except that a client that waits for `100 Continue` is assumed to have a body.
   * Finding out would mean asking for it, though the request may yet be refused.
   */
  isAnnounced(): boolean | Promise<boolean> {
    const isChunked = this.contentLength === undefined;
    const expectsContinue = this.headers.expect !== undefined;
    if (isChunked && expectsContinue && !this.isConsumed) return true;
    return this.exists();
  }

  /** Whether the body has any bytes. For a chunked body, that means waiting for its first chunk. */
  exists(): boolean | Promise<boolean> {
    if (this.contentLength !== undefined) return this.contentLength > 0;
    if (this.isConsumed) return this.stream.readableDidRead;
    if (this.peeked) return !this.peeked.done;

    return this.next().then((first) => {
      this.peeked = first;
      return !first.done;
    });
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  async next(): Promise<IteratorResult<Uint8Array>> {
    const { stream, peeked } = this;
    this.peeked = undefined;
    if (peeked) return peeked;

    while (!this.hasAllBytes) {
      const chunk = this.isReleased ? null : (stream.read() as Buffer | null);
      if (chunk) {
        this.receivedBytes += chunk.length;
        return { done: false, value: chunk };
      }

      const isCutOff = this.isReleased || (stream.destroyed && !stream.readableEnded);
      if (isCutOff) throw truncatedBody();
      if (stream.readableEnded) break;

      // A small body usually arrives with its headers, and can be read after one microtask. So the
      // first wait adds no listeners.
      await (this.hasWaited ? this.waitForReadEvent() : Promise.resolve());
      this.hasWaited = true;
    }
    return DONE;
  }

  /** Stops reading and discards the rest of the body, so that the connection can be used again. */
  release(): void {
    const { stream, readListener } = this;
    this.isReleased = true;
    if (readListener) {
      for (const event of READ_EVENTS) stream.off(event, readListener);
    }
    this.resumeReading?.();
    this.discardRest();
  }

  /** Node frames a body by its Content-Length, so there is no need to wait for the stream's end. */
  protected get hasAllBytes(): boolean {
    return this.receivedBytes === this.contentLength;
  }

  protected discardRest(): void {
    this.stream.resume();
  }

  private waitForReadEvent(): Promise<void> {
    if (!this.readListener) {
      this.readListener = (): void => this.resumeReading?.();
      for (const event of READ_EVENTS) this.stream.on(event, this.readListener);
    }
    return new Promise((resolve) => {
      this.resumeReading = resolve;
    });
  }
}

export function truncatedBody(): HttpError {
  return new HttpError(400, 'The connection was lost before the body was complete.', {
    code: 'truncated-body',
  });
}

/**
 * The length that a request declares for its body, or undefined if the body is chunked. With
 * neither Content-Length nor Transfer-Encoding, there is no body (RFC 9112 §6.3).
 */
export function contentLengthOf(request: IncomingMessage): number | undefined {
  const { headers } = request;
  if (headers['transfer-encoding'] !== undefined) return undefined;
  // HTTP/2 has no chunks, and needs no length.
  if (request.httpVersionMajor > 1 && headers['content-length'] === undefined) return undefined;
  return Number(headers['content-length'] ?? 0);
}
