import type { Express } from 'express';
import { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { deferContinue, sendContinue } from '../http/continue';

/** While closing, how long a connection must be silent to count as idle. A request may be on its way over it. */
const QUIET_MS = 100;
/** How many such periods a request's headers may stall for. */
const PATIENCE = 20;

interface Connection {
  /** The latest. */
  response: ServerResponse | undefined;
  /** The bytes read and written at the last look, and how many looks have found no more. */
  traffic: number;
  quiet: number;
}

/** The server behind `listen`. It spares Express its costliest step, and closes without cutting off a request. */
export class GracefulServer extends Server {
  private readonly sockets = new Map<Socket, Connection>();
  private draining = false;

  constructor(handler: Express, classes: MessageClasses) {
    super(classes, (request, response) => {
      if (this.draining) response.setHeader('Connection', 'close');
      const known = this.sockets.get(request.socket);
      if (known) known.response = response;
      handler(request, response);
    });
    this.on('checkContinue', (request: IncomingMessage, response: ServerResponse) => {
      deferContinue(request, response);
      this.emit('request', request, response);
    });
    this.on('connection', (socket: Socket) => {
      // An extension may hand a socket back, after an upgrade that it has declined.
      if (this.sockets.has(socket)) return;
      this.sockets.set(socket, { response: undefined, traffic: -1, quiet: 0 });
      socket.once('close', () => this.sockets.delete(socket));
    });
  }

  /** Stops listening, and resolves when the last running request is answered. */
  drain(): Promise<void> {
    this.draining = true;
    const timer = setInterval(() => {
      this.closeQuietConnections();
    }, QUIET_MS);
    return new Promise((resolve) => {
      this.close(() => {
        clearInterval(timer);
        resolve();
      });
    });
  }

  /** Ends every connection, whatever runs on it. */
  cutOff(): void {
    for (const socket of this.sockets.keys()) socket.destroy();
  }

  /** `close()` calls this at once, and Node takes a response that is written but not yet sent for an idle one. */
  override closeIdleConnections(): void {
    if (!this.draining) super.closeIdleConnections();
  }

  private closeQuietConnections(): void {
    let allQuiet = true;
    for (const [socket, known] of this.sockets) {
      const traffic = socket.bytesRead + socket.bytesWritten;
      known.quiet = traffic === known.traffic && socket.writableLength === 0 ? known.quiet + 1 : 0;
      known.traffic = traffic;
      allQuiet &&= known.quiet > 0;
      // Node counts a connection as busy that has never sent anything, or has stalled inside its headers.
      const running = known.response !== undefined && !known.response.writableFinished;
      if (!running && known.quiet > (traffic === 0 ? 0 : PATIENCE)) socket.destroy();
    }
    if (allQuiet) super.closeIdleConnections();
  }
}

export interface MessageClasses {
  readonly IncomingMessage: typeof IncomingMessage;
  readonly ServerResponse: typeof ServerResponse;
}

/**
 * Express sets the prototype of each request and response, which is most of what it costs. Those made from these
 * classes have the app's prototypes from birth, so setting them changes nothing.
 */
export function messageClassesFor(app: Express): MessageClasses {
  class AppRequest extends IncomingMessage {
    /** Whoever reads the body, middleware included, asks the client for it. */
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
