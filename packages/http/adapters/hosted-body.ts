import type { IncomingHttpHeaders } from 'node:http';
import type { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { IncomingBody, MAX_LINGER_MS, truncatedBody } from '../node/incoming-body';

/** A request's body, where the connection that it comes by is the host's. */
export class HostedBody extends IncomingBody {
  /** Set by `release`. It resolves once the rest has been read, or given up on. */
  discarding: Promise<void> | undefined;

  constructor(stream: Readable, headers: IncomingHttpHeaders, contentLength: number | undefined) {
    super(stream, headers, contentLength);
    // Reading finds a stream that has failed to be cut off.
    stream.on('error', () => undefined);
  }

  /** A host may end a body early with no error, as one does that buffers it up to a limit. */
  override async next(): Promise<IteratorResult<Uint8Array>> {
    const result = await super.next();
    if (result.done && this.receivedBytes < (this.contentLength ?? 0)) throw truncatedBody();
    return result;
  }

  /** Middleware may have replaced the body, and kept its Content-Length. */
  protected override get hasAllBytes(): boolean {
    return false;
  }

  /** Reads the rest, so that the connection stays usable, but gives up on one that goes on and on. */
  protected override discardRest(): void {
    const { stream } = this;
    if (this.discarding || stream.readableEnded) return;

    const timer = setTimeout(() => stream.destroy(), MAX_LINGER_MS).unref();
    const discard = async (): Promise<void> => {
      // A source that never waits would otherwise keep the timer from running.
      for await (const _chunk of stream) await nextTurn();
    };
    this.discarding = discard()
      .catch(() => undefined)
      .finally(() => clearTimeout(timer));
  }
}
