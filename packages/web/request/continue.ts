// A client that sends `Expect: 100-continue` waits to be asked for its body. Asking as late as
// possible spares it the upload when the request is refused anyway.
import type { IncomingMessage, ServerResponse } from 'node:http';

const awaitingContinue = new WeakMap<IncomingMessage, ServerResponse>();

/** Records that the client waits for `100 Continue`, until `sendContinue` is called. */
export function deferContinue(request: IncomingMessage, response: ServerResponse): void {
  awaitingContinue.set(request, response);
}

/** Asks the client for its body, if it waits for that and has had no answer. */
export function sendContinue(request: IncomingMessage): void {
  if (request.headers.expect === undefined) return;

  const response = awaitingContinue.get(request);
  awaitingContinue.delete(request);
  if (response && !response.headersSent) response.writeContinue();
}
