// Once a server has an `upgrade` listener, Node passes every request with an `Upgrade` header to
// that listener, and not to the app. This file turns such requests back into ordinary ones.
import { ServerResponse, type IncomingMessage, type Server } from 'node:http';
import type { Socket } from 'node:net';

/** The arguments of Node's `upgrade` event. */
interface Upgrade {
  readonly request: IncomingMessage;
  readonly socket: Socket;
  /** The bytes that Node has already read beyond the request's headers. */
  readonly head: Buffer;
}

/** How many headers Node keeps, unless the server sets `maxHeadersCount`. */
const DEFAULT_MAX_HEADERS = 1000;

const TOO_MANY_HEADERS_RESPONSE =
  'HTTP/1.1 431 Request Header Fields Too Large\r\nConnection: close\r\n\r\n';

const headsByHandshake = new WeakMap<IncomingMessage, Buffer>();
const pathsByServer = new WeakMap<Server, Set<string>>();

/** Passes the WebSocket handshakes for `path`, under any mount path, to a server's app. */
export function routeUpgrades(server: Server, path: string): void {
  const knownPaths = pathsByServer.get(server);
  if (knownPaths) {
    knownPaths.add(normalizePath(path));
    return;
  }

  const paths = new Set([normalizePath(path)]);
  pathsByServer.set(server, paths);
  server.on('upgrade', (request: IncomingMessage, socket: Socket, head: Buffer) => {
    handleUpgrade(server, paths, { request, socket, head });
  });
}

/** Takes a handshake's socket away from its response. Undefined for any other request. */
export function takeSocket(
  request: IncomingMessage,
  response: ServerResponse,
): Omit<Upgrade, 'request'> | undefined {
  const head = headsByHandshake.get(request);
  if (!head) return undefined;

  const { socket } = request;
  response.detachSocket(socket);
  // Without a socket, the response sends nothing. Finishing it tells the app and its request logger
  // that the request is answered.
  response.writeHead(101).end();
  response.emit('finish');
  return { socket, head };
}

function handleUpgrade(server: Server, paths: ReadonlySet<string>, upgrade: Upgrade): void {
  const isHandshake = isHandshakeFor(paths, upgrade.request);
  const hasOtherListeners = server.listenerCount('upgrade') > 1;
  if (!isHandshake && hasOtherListeners) return;

  // Node's `_httpMessage` is an earlier response that is still being written to this socket. There
  // is no way to queue another behind it.
  const isBusy = Boolean((upgrade.socket as { _httpMessage?: unknown })._httpMessage);
  if (isBusy) upgrade.socket.destroy();
  else if (isHandshake) emitAsRequest(server, upgrade);
  else replayWithoutUpgrade(server, upgrade);
}

function isHandshakeFor(paths: ReadonlySet<string>, request: IncomingMessage): boolean {
  const isWebSocket =
    request.method === 'GET' && request.headers.upgrade?.toLowerCase() === 'websocket';
  if (!isWebSocket) return false;

  const requestPath = normalizePath(request.url ?? '');
  return [...paths].some((path) => requestPath.endsWith(path));
}

/** Drops what Express's routing ignores: the query, a trailing slash and the case. */
function normalizePath(url: string): string {
  const [path = ''] = url.split('?', 1);
  return path.replace(/\/$/, '').toLowerCase();
}

/** Gives a handshake a response, with which the app can refuse it like any other request. */
function emitAsRequest(server: Server, { request, socket, head }: Upgrade): void {
  const response = new ServerResponse(request);
  headsByHandshake.set(request, head);

  // These listeners do what Node does for any other response. `response.socket` is null once
  // `takeSocket` has taken the socket.
  socket.on('error', () => socket.destroy());
  socket.on('drain', () => {
    if (response.socket) response.emit('drain');
  });
  socket.on('end', () => response.socket?.destroy());

  response.shouldKeepAlive = false;
  response.assignSocket(socket);
  response.once('finish', () => response.socket?.destroySoon());
  server.emit('request', request, response);
}

/**
 * Ignores an offer to upgrade, such as that of `curl --http2`, as RFC 9110 §7.8 allows. Node has
 * stopped parsing this socket. So the request is put back into it without its `Upgrade` header, and
 * the server gets the socket as a new connection.
 */
function replayWithoutUpgrade(server: Server, { request, socket, head }: Upgrade): void {
  // Node drops the headers beyond its limit. If Content-Length were among them, the replayed body
  // would be parsed as a second request.
  const headerCount = request.rawHeaders.length / 2;
  const mayHaveLostHeaders = headerCount >= (server.maxHeadersCount || DEFAULT_MAX_HEADERS);
  if (mayHaveLostHeaders) {
    socket.on('error', () => undefined);
    socket.end(TOO_MANY_HEADERS_RESPONSE);
    socket.destroySoon();
    return;
  }

  socket.unshift(Buffer.concat([serializeWithoutUpgrade(request), head]));
  server.emit('encrypted' in socket ? 'secureConnection' : 'connection', socket);
}

/** The request line and the headers as they were sent, except for `Upgrade`. */
function serializeWithoutUpgrade(request: IncomingMessage): Buffer {
  const { method, url, httpVersion, rawHeaders } = request;
  let text = `${method} ${url} HTTP/${httpVersion}\r\n`;

  // Names and values alternate in `rawHeaders`.
  for (let index = 0; index < rawHeaders.length; index += 2) {
    const name = rawHeaders[index] as string;
    if (name.toLowerCase() !== 'upgrade') text += `${name}: ${rawHeaders[index + 1]}\r\n`;
  }

  return Buffer.from(`${text}\r\n`, 'latin1');
}
