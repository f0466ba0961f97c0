import type { Express } from 'express';
import { IncomingMessage, ServerResponse } from 'node:http';
import { sendContinue } from '../request/continue';

/** The options by which Node's `Server` is told what classes its requests and responses have. */
export interface MessageClasses {
  readonly IncomingMessage: typeof IncomingMessage;
  readonly ServerResponse: typeof ServerResponse;
}

/**
 * Makes a request class and a response class, and installs their prototypes as those of the app.
 *
 * Express sets the prototype of each request and response, which is most of what it costs. An
 * instance of these classes already has that prototype, so setting it changes nothing.
 */
export function installMessageClasses(app: Express): MessageClasses {
  class AppRequest extends IncomingMessage {
    /** Sends a deferred `100 Continue` as soon as anything reads the body, middleware included. */
    override _read(size: number): void {
      sendContinue(this);
      IncomingMessage.prototype._read.call(this, size);
    }
  }
  class AppResponse<Request extends IncomingMessage> extends ServerResponse<Request> {}

  app.request = Object.setPrototypeOf(AppRequest.prototype, app.request) as Express['request'];
  app.response = Object.setPrototypeOf(AppResponse.prototype, app.response) as Express['response'];
  return { IncomingMessage: AppRequest, ServerResponse: AppResponse };
}
