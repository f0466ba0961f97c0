import { Exchange } from '../exchange/exchange';
import type { NegotiationOptions } from '../options';
import { HandedOverResponse, type ResponseReceiver } from './handed-over-response';

/** An exchange whose response is handed to its host. A subclass destroys that if the client leaves. */
export abstract class HandingExchange extends Exchange {
  readonly response: HandedOverResponse;

  constructor(receiver: ResponseReceiver, negotiation: NegotiationOptions | undefined) {
    super(negotiation);
    this.response = new HandedOverResponse(receiver);
  }

  get isDisconnected(): boolean {
    return this.response.destroyed;
  }

  onEnd(listener: () => void): void {
    this.response.onEnd(listener);
  }

  breakConnection(cause: unknown = new Error('The response was cut off.')): void {
    this.response.destroy(cause);
  }
}
