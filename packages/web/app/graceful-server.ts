import type { Express } from 'express';
import { Server, type IncomingMessage, type ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { deferContinue } from '../request/continue';
import type { MessageClasses } from './message-classes';

/**
 * How often a closing server looks for idle connections. One counts as idle only after a whole
 * interval of silence, since a request may already be on its way over it.
 */
const IDLE_CHECK_INTERVAL_MS = 100;

/** For how many such checks a request may stall inside its headers, while the server closes. */
const MAX_STALLED_CHECKS = 20;

interface ConnectionState {
  latestResponse: ServerResponse | undefined;
  /** The bytes read and written as of the last check, or -1 before the first. */
  byteCount: number;
  /** How many checks in a row have found no new bytes, and none waiting to be sent. */
  silentChecks: number;
}

/** The server behind `App.listen`. It can close without cutting off a request. */
export class GracefulServer extends Server {
  private readonly sockets = new Map<Socket, ConnectionState>();
  private isDraining = false;

  constructor(handler: Express, messageClasses: MessageClasses) {
    super(messageClasses, (request, response) => {
      if (this.isDraining) response.setHeader('Connection', 'close');
      const state = this.sockets.get(request.socket);
      if (state) state.latestResponse = response;
      handler(request, response);
    });

    // Without this listener Node sends `100 Continue` at once, also for a request that is refused.
    this.on('checkContinue', (request: IncomingMessage, response: ServerResponse) => {
      deferContinue(request, response);
      this.emit('request', request, response);
    });
    this.on('connection', (socket: Socket) => this.track(socket));
  }

  /** Stops listening, and resolves when the last running request is answered. */
  drain(): Promise<void> {
    this.isDraining = true;
    const timer = setInterval(() => this.closeSilentConnections(), IDLE_CHECK_INTERVAL_MS);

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

  /**
   * Node's `close()` calls this at once, and would take a connection for idle whose response is
   * written but not yet sent. So while draining, `closeSilentConnections` decides when it is time.
   */
  override closeIdleConnections(): void {
    if (!this.isDraining) super.closeIdleConnections();
  }

  private track(socket: Socket): void {
    // An extension that declines an upgrade hands the socket back, as if it were a new connection.
    if (this.sockets.has(socket)) return;

    this.sockets.set(socket, { latestResponse: undefined, byteCount: -1, silentChecks: 0 });
    socket.once('close', () => this.sockets.delete(socket));
  }

  private closeSilentConnections(): void {
    let areAllSilent = true;

    for (const [socket, state] of this.sockets) {
      const byteCount = socket.bytesRead + socket.bytesWritten;
      const isSilent = byteCount === state.byteCount && socket.writableLength === 0;
      state.byteCount = byteCount;
      state.silentChecks = isSilent ? state.silentChecks + 1 : 0;

      if (!isSilent) areAllSilent = false;
      if (isStalled(state)) socket.destroy();
    }

    if (areAllSilent) super.closeIdleConnections();
  }
}

/**
 * Whether a connection has never sent anything, or has stopped inside a request's headers. Node
 * counts both as busy, so they would keep the server from closing.
 */
function isStalled({ latestResponse, byteCount, silentChecks }: ConnectionState): boolean {
  const isAnswering = latestResponse !== undefined && !latestResponse.writableFinished;
  if (isAnswering) return false;

  const maxSilentChecks = byteCount === 0 ? 0 : MAX_STALLED_CHECKS;
  return silentChecks > maxSilentChecks;
}
