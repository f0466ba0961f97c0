import { Exchange } from '../exchange/exchange';
import type { NegotiationOptions } from '../options';
import { HandedOverResponse, type ResponseReceiver } from './handed-over-response';
import type { HostedBody } from './hosted-body';

/** An exchange whose response is handed to its host. A subclass destroys that if the client leaves. */
export abstract class HandingExchange extends Exchange {
  readonly response: HandedOverResponse;
  private hostedBody: HostedBody | undefined;

  constructor(receiver: ResponseReceiver, negotiation: NegotiationOptions | undefined) {
    super(negotiation);
    this.response = new HandedOverResponse(receiver);
  }

  get isDisconnected(): boolean {
    return this.response.destroyed;
  }

  /**
   * Under `Connection: close`, as from nginx, the host closes the socket when the response ends.
   * While data still arrives, that resets it, and the client would lose the response.
   */
  override get endAfterUpload(): Exchange['endAfterUpload'] {
    const { hostedBody, response } = this;
    const willClose = /\bclose\b/i.test(this.requestHeaders.connection ?? '');
    if (!willClose || !hostedBody || hostedBody.isRead) return undefined;

    return (content): void => {
      if (content === undefined) return response.end();
      response.write(content);
      void Promise.resolve(hostedBody.discarding).then(() => response.end());
    };
  }

  onEnd(listener: () => void): void {
    this.response.onEnd(listener);
  }

  breakConnection(cause: unknown = new Error('The response was cut off.')): void {
    this.response.destroy(cause);
  }

  protected abstract openHostedBody(): HostedBody;

  protected openBody(): HostedBody {
    this.hostedBody = this.openHostedBody();
    return this.hostedBody;
  }
}
