import type { IncomingMessage } from 'node:http';
import { HttpError, type BodySource } from '#core';

const EVENTS = ['readable', 'end', 'close'] as const;
const DONE: IteratorReturnResult<undefined> = { done: true, value: undefined };

/**
 * A request's body, pulled chunk by chunk. The request's own iterator would destroy the socket when reading stops
 * early, and the client would never see why.
 */
export class IncomingBody implements BodySource, AsyncIterableIterator<Uint8Array> {
  readonly contentLength: number | undefined;
  readonly contentEncoding: string | undefined;
  /** Earlier middleware has read it. */
  readonly taken: boolean;

  private received = 0;
  private peeked: IteratorResult<Uint8Array> | undefined;
  private wake: (() => void) | undefined;
  private listener: (() => void) | undefined;
  private waited = false;
  private released = false;

  constructor(private readonly request: IncomingMessage) {
    this.contentLength = declaredLength(request);
    this.contentEncoding = request.headers['content-encoding'];
    this.taken = request.readableEnded;
  }

  get chunks(): this {
    return this;
  }

  /** As `exists`, but a client that waits for `100 Continue` is taken at its word, and isn't asked for the body yet. */
  isAnnounced(): boolean | Promise<boolean> {
    return this.contentLength === undefined &&
      this.request.headers.expect !== undefined &&
      !this.taken
      ? true
      : this.exists();
  }

  /** For a chunked body, only its first chunk can tell. */
  exists(): boolean | Promise<boolean> {
    if (this.contentLength !== undefined) return this.contentLength > 0;
    if (this.taken) return this.request.readableDidRead;
    if (this.peeked) return !this.peeked.done;
    return this.next().then((first) => !(this.peeked = first).done);
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  async next(): Promise<IteratorResult<Uint8Array>> {
    const { request, peeked } = this;
    this.peeked = undefined;
    if (peeked) return peeked;
    while (this.received !== this.contentLength) {
      const chunk = this.released ? null : (request.read() as Buffer | null);
      if (chunk) {
        this.received += chunk.length;
        return { done: false, value: chunk };
      }
      if (this.released || (request.destroyed && !request.readableEnded)) {
        throw new HttpError(400, 'The connection was lost before the body was complete.', {
          code: 'truncated-body',
        });
      }
      if (request.readableEnded) break;
      // A small body usually comes with its headers, and is there after one microtask, with no listeners to add.
      await (this.waited ? this.change() : Promise.resolve());
      this.waited = true;
    }
    return DONE;
  }

  /** Lets what is left of the body flow past, so that the connection can go on. */
  release(): void {
    this.released = true;
    const { listener } = this;
    if (listener) for (const event of EVENTS) this.request.off(event, listener);
    this.wake?.();
    this.request.resume();
  }

  private change(): Promise<void> {
    if (!this.listener) {
      this.listener = (): void => this.wake?.();
      for (const event of EVENTS) this.request.on(event, this.listener);
    }
    return new Promise((resolve) => (this.wake = resolve));
  }
}

/** Undefined for a chunked body. With neither header there is no body (RFC 9112 §6.3). */
export function declaredLength({ headers }: IncomingMessage): number | undefined {
  return headers['transfer-encoding'] === undefined
    ? Number(headers['content-length'] ?? 0)
    : undefined;
}
