// URLs as the client sees them, which behind a proxy differ from those that the server sees.
import type { Request } from 'express';
import { requireOrigin, toOrigin } from '#http';

const PATH_PREFIX = /^(?:\/[\w.~%-]+)*$/;

/** The function into which Express compiles its `trust proxy` setting. */
type TrustProxy = (address: string | undefined, hop: number) => boolean;

/** The origin that the client called, or undefined if the request names none that is valid. */
export function originOf(request: Request): string | undefined {
  // Express has applied X-Forwarded-Proto to `protocol`, if the proxy is trusted.
  return toOrigin(request.protocol, authorityOf(request));
}

/** The origin, followed by any path that a trusted proxy removed: `https://example.com/api`. */
export function publicRootOf(request: Request): string {
  const origin = requireOrigin(originOf(request));
  const prefix = getForwardedHeader(request, 'x-forwarded-prefix')?.replace(/\/$/, '') ?? '';
  return PATH_PREFIX.test(prefix) ? origin + prefix : origin;
}

/** The host and port. `request.host` won't do, since it lacks the port in Express 4. */
function authorityOf(request: Request): string {
  const host = getForwardedHeader(request, 'x-forwarded-host') || (request.headers.host ?? '');
  const hasPort = /:\d+$/.test(host);
  if (hasPort) return host;

  const port = getForwardedHeader(request, 'x-forwarded-port');
  return port ? `${host}:${port}` : host;
}

/** The first value of an `X-Forwarded-*` header, provided that a trusted proxy sent it. */
function getForwardedHeader(request: Request, name: string): string | undefined {
  const value = request.headers[name];
  const isTrusted = request.app.get('trust proxy fn') as TrustProxy;
  if (typeof value !== 'string' || !isTrusted(request.socket.remoteAddress, 0)) return undefined;
  return value.split(',', 1)[0]?.trim();
}
