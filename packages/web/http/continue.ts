import type { IncomingMessage, ServerResponse } from 'node:http';

/** The responses of requests that wait for `100 Continue`, so that a refusal can spare the client its upload. */
const waiting = new WeakMap<IncomingMessage, ServerResponse>();

export function deferContinue(request: IncomingMessage, response: ServerResponse): void {
  waiting.set(request, response);
}

/** Asks the client for its body, if it waits for that and has had no answer. */
export function sendContinue(request: IncomingMessage): void {
  if (request.headers.expect === undefined) return;
  const response = waiting.get(request);
  if (waiting.delete(request) && !response?.headersSent) response?.writeContinue();
}
