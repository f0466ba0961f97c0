// Node gives a request that offers an upgrade to the `upgrade` listeners alone. These make it a request again.
import { ServerResponse, type IncomingMessage, type Server } from 'node:http';
import type { Socket } from 'node:net';

/** The bytes that came after each handshake's headers. */
const heads = new WeakMap<IncomingMessage, Buffer>();
const MAX_HEADERS = 1000;
const pathsByServer = new WeakMap<Server, Set<string>>();

/** Has a server's request listener see the WebSocket handshakes for `path`, under whatever it is mounted. */
export function routeUpgrades(server: Server, path: string): void {
  const known = pathsByServer.get(server);
  const paths = (known ?? new Set<string>()).add(normalized(path));
  if (known) return;
  pathsByServer.set(server, paths);
  server.on('upgrade', (request: IncomingMessage, socket: Socket, head: Buffer) => {
    const asked = normalized(request.url ?? '');
    const isOurs =
      request.method === 'GET' &&
      request.headers.upgrade?.toLowerCase() === 'websocket' &&
      [...paths].some((each) => asked.endsWith(each));
    if (!isOurs && server.listenerCount('upgrade') > 1) return;
    // An earlier response is still being written, and there is no way to queue behind it.
    if ((socket as { _httpMessage?: unknown })._httpMessage) socket.destroy();
    else if (isOurs) asRequest(server, request, socket, head);
    else withoutUpgrade(server, request, socket, head);
  });
}

/** Takes a handshake's socket away from its response. Undefined for a request that is no handshake. */
export function takeSocket(
  request: IncomingMessage,
  response: ServerResponse,
): { socket: Socket; head: Buffer } | undefined {
  const head = heads.get(request);
  if (!head) return undefined;
  const { socket } = request;
  response.detachSocket(socket);
  // This goes nowhere, but tells the app and its request logger that the request is answered.
  response.writeHead(101).end();
  response.emit('finish');
  return { socket, head };
}

function normalized(url: string): string {
  return (url.split('?', 1)[0] ?? '').replace(/\/$/, '').toLowerCase();
}

function asRequest(server: Server, request: IncomingMessage, socket: Socket, head: Buffer): void {
  const response = new ServerResponse(request);
  heads.set(request, head);
  // What Node does for any other response, for as long as this one has the socket.
  socket.on('error', () => socket.destroy());
  socket.on('drain', () => response.socket && response.emit('drain'));
  socket.on('end', () => response.socket?.destroy());
  response.shouldKeepAlive = false;
  response.assignSocket(socket);
  response.once('finish', () => response.socket?.destroySoon());
  server.emit('request', request, response);
}

/** RFC 9110 §7.8 lets a server ignore the offer, as of `curl --http2`. Node has stopped parsing, so it gets the request anew. */
function withoutUpgrade(
  server: Server,
  { method, url, httpVersion, rawHeaders }: IncomingMessage,
  socket: Socket,
  head: Buffer,
): void {
  // Node drops the headers past its limit. Without a Content-Length among those, the body would pass for a request.
  if (rawHeaders.length >= 2 * (server.maxHeadersCount || MAX_HEADERS)) {
    socket
      .on('error', () => undefined)
      .end('HTTP/1.1 431 Request Header Fields Too Large\r\nConnection: close\r\n\r\n');
    return socket.destroySoon();
  }
  const lines = rawHeaders.flatMap((name, at) =>
    at % 2 === 0 && name.toLowerCase() !== 'upgrade' ? [`${name}: ${rawHeaders[at + 1]}\r\n`] : [],
  );
  socket.unshift(
    Buffer.concat([
      Buffer.from(`${method} ${url} HTTP/${httpVersion}\r\n${lines.join('')}\r\n`, 'latin1'),
      head,
    ]),
  );
  server.emit('encrypted' in socket ? 'secureConnection' : 'connection', socket);
}
