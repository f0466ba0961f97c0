import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http';
import { Exchange } from '../exchange/exchange';
import type { RequestBodySource, ResponseSink } from '../exchange/host';
import type { NegotiationOptions } from '../options';
import { breakConnection } from './break-connection';
import { contentLengthOf, IncomingBody, MAX_LINGER_MS } from './incoming-body';
import { onResponseEnd } from './on-response-end';

/** An unread request body up to this size is discarded, and the connection is kept open. */
const MAX_DISCARDED_BYTES = 256 * 1024;

/** An exchange that writes to Node's own response. */
export abstract class NodeExchange<
  Request extends IncomingMessage,
  Response extends ServerResponse,
> extends Exchange {
  constructor(
    readonly request: Request,
    readonly response: Response,
    negotiation: NegotiationOptions | undefined,
  ) {
    super(negotiation);
  }

  get method(): string {
    return this.request.method ?? 'GET';
  }

  get requestHeaders(): IncomingHttpHeaders {
    return this.request.headers;
  }

  get isDisconnected(): boolean {
    return this.response.destroyed || this.request.socket.destroyed;
  }

  override get endAfterUpload(): Exchange['endAfterUpload'] {
    const { request } = this;
    if (request.complete) return undefined;

    const isLarge = (contentLengthOf(request) ?? Infinity) > MAX_DISCARDED_BYTES;
    return isLarge && !this.isDisconnected ? (content): void => this.linger(content) : undefined;
  }

  /** `stream.pipe(response)` returns the response, and adds an `unpipe` listener to it. */
  override isPipedInto(result: unknown): boolean {
    const returnedNoBody = result === undefined || result === this.response;
    return returnedNoBody && this.response.listenerCount('unpipe') > 0;
  }

  onEnd(listener: () => void): void {
    onResponseEnd(this.request, this.response, listener);
  }

  breakConnection(): void {
    breakConnection(this.response);
  }

  protected openBody(): RequestBodySource {
    const { request } = this;
    return new IncomingBody(request, request.headers, contentLengthOf(request));
  }

  /**
   * Sends the whole response at once, but ends it only when the client has finished its upload or
   * its time is up. Closing a socket that still receives data resets it, and the client would lose
   * the response (RFC 9112 §9.6).
   */
  private linger(content: string | Uint8Array | undefined): void {
    const response: ResponseSink = this.response;
    response.flushHeaders();
    if (content !== undefined) response.write(content);
    response.flush?.();

    const end = (): void => {
      clearTimeout(timer);
      response.end();
    };
    const timer = setTimeout(end, MAX_LINGER_MS);
    this.request.once('end', end).resume();
    this.onEnd(end);
  }
}
