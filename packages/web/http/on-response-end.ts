import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';

/** One listener for each connection, however many requests are queued on it. */
const queued = new WeakMap<Socket, Set<() => void>>();

/**
 * Calls back once, when a response is complete or can't be completed. Node tells a response that is queued behind
 * another nothing of a connection that has gone.
 */
export function onResponseEnd(
  request: IncomingMessage,
  response: ServerResponse,
  listener: () => void,
): void {
  const { socket } = request;
  if (response.destroyed || socket.destroyed) {
    listener();
    return;
  }
  const others = response.socket === null ? listenersOf(socket) : undefined;
  const call = (): void => {
    response.off('close', call);
    others?.delete(call);
    listener();
  };
  response.on('close', call);
  others?.add(call);
}

function listenersOf(socket: Socket): Set<() => void> {
  const known = queued.get(socket);
  if (known) return known;
  const listeners = new Set<() => void>();
  queued.set(socket, listeners);
  // An adapter's stand-in for a socket may be no emitter.
  (socket as Partial<Socket>).once?.('close', () => {
    for (const listener of listeners) listener();
  });
  return listeners;
}
