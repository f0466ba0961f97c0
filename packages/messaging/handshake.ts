import type { WebSocket, WebSocketServer } from 'ws';
import {
  Controller,
  GetMapping,
  HttpError,
  noting,
  RequestContext,
  type ExtensionHost,
  type Handler,
  type Note,
} from 'conneg';
import { PermitAll } from 'conneg/security';
import { takeSocket } from './upgrades';

export interface HandshakeRules {
  readonly path: string;
  readonly origins: readonly string[];
  /** The most bytes of one WebSocket message, which may hold several frames. */
  readonly maxPayload: number;
  /** Takes an open socket, with its handshake. */
  readonly accept: (socket: WebSocket, handshake: RequestContext) => void;
}

/** Its value is the path. */
export const HANDSHAKE: Note<string> = { name: 'Handshake' };

const PROTOCOL = 'v12.stomp';
const KEEP_ALIVE_MS = 60_000;

/** The route for the handshake, which so passes CORS, middleware and sign-in as any request does. */
export function handshakeController({ path, origins, maxPayload, accept }: HandshakeRules): object {
  let server: WebSocketServer | undefined;

  // A browser can't add a header to it, so credentials may also wait for CONNECT.
  @PermitAll()
  @noting(HANDSHAKE, path)
  @Controller(path)
  class Handshake {
    @GetMapping({ openapi: false })
    @RequestContext()
    upgrade(context: RequestContext): void {
      const { request, response } = context;
      checkOrigin(context, origins);
      const taken = takeSocket(request, response);
      if (!taken) {
        const detail =
          'This is a WebSocket endpoint. A proxy must pass the upgrade on, and a server of your own needs messaging.attach.';
        throw new HttpError(426, detail, { headers: { Upgrade: 'websocket' } });
      }
      // So that a client that has vanished is noticed, also where it wants no heartbeats.
      taken.socket.setKeepAlive(true, KEEP_ALIVE_MS);
      server ??= createServer(maxPayload);
      server.handleUpgrade(request, taken.socket, taken.head, (socket) => accept(socket, context));
    }
  }
  return new Handshake();
}

function createServer(maxPayload: number): WebSocketServer {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- an optional peer, loaded on use
  const ws = require('ws') as { WebSocketServer: typeof WebSocketServer };
  const handleProtocols = (offered: Set<string>): string | false =>
    offered.has(PROTOCOL) && PROTOCOL;
  return new ws.WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload,
    handleProtocols,
  });
}

/** CORS doesn't guard a handshake, and a browser sends its cookies with it. Other clients name no origin. */
function checkOrigin(context: RequestContext, origins: readonly string[]): void {
  const { origin } = context.request.headers;
  if (
    origin === undefined ||
    origins.includes(origin) ||
    origin === new URL(context.baseUrl).origin
  )
    return;
  throw new HttpError(
    403,
    "A page on this origin may not connect. Name it in messaging's origins.",
    {
      code: 'foreign-origin',
    },
  );
}

const GATE: Note<true> = { name: 'Gate', isMapping: true };

/** Its two methods are never called. They only have the guards of an open and of a closed route. */
class Gates {
  @noting(GATE, true) @PermitAll() open(): void {}
  @noting(GATE, true) closed(): void {}
}

/** The check that a CONNECT frame must pass. */
export function gateOf(host: ExtensionHost, anonymous: boolean): Handler['guard'] {
  const [open, closed] = host.handlersOf(new Gates()) as [Handler, Handler];
  return (context) => (anonymous ? open : closed).guard(context);
}
