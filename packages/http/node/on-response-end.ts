import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';

/** What to call when each socket closes. So a socket has one listener for all of its requests. */
const closeCallbacks = new WeakMap<Socket, Set<() => void>>();

/** Calls `listener` once, when a response is complete or can't be completed. */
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

  // With pipelined requests, a response waits behind the one before it, and has no socket yet. Node
  // emits no `close` on it if the connection is lost, so the request's socket is watched as well.
  const isQueued = response.socket === null;
  const socketCallbacks = isQueued ? closeCallbacksOf(socket) : undefined;

  const onClose = (): void => {
    response.off('close', onClose);
    socketCallbacks?.delete(onClose);
    listener();
  };
  response.on('close', onClose);
  socketCallbacks?.add(onClose);
}

function closeCallbacksOf(socket: Socket): Set<() => void> {
  const existing = closeCallbacks.get(socket);
  if (existing) return existing;

  const callbacks = new Set<() => void>();
  closeCallbacks.set(socket, callbacks);
  // The fake socket of an adapter, such as one for serverless hosts, may have no `once`.
  (socket as Partial<Socket>).once?.('close', () => {
    for (const callback of callbacks) callback();
  });
  return callbacks;
}
