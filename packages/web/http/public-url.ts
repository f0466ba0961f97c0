import encodeUnsafe from 'encodeurl';
import type { Request } from 'express';
import { HttpError } from '#core';

const HOST = /^(?:[\w.~-]+|\[[\da-f:.]+\])(?::\d{1,5})?$/i;

/** The origin that the client called, or undefined if the request names none that is valid. */
export function originOf(request: Request): string | undefined {
  // Express has applied X-Forwarded-Proto, if the proxy is trusted. Its `host` lacks the port in Express 4.
  const { protocol } = request;
  const host = forwarded(request, 'x-forwarded-host') || (request.headers.host ?? '');
  const port = /:\d+$/.test(host) ? undefined : forwarded(request, 'x-forwarded-port');
  const authority = port ? `${host}:${port}` : host;
  if (
    !/^https?$/i.test(protocol) ||
    !HOST.test(authority) ||
    !URL.canParse(`${protocol}://${authority}`)
  )
    return undefined;
  return new URL(`${protocol}://${authority}`).origin;
}

/** The origin, and the path that a trusted proxy took off. */
export function publicRootOf(request: Request): string {
  const origin = originOf(request);
  if (origin === undefined) {
    throw new HttpError(
      400,
      'The request names no valid host, so links cannot be made. Send a Host header.',
      {
        code: 'invalid-host',
      },
    );
  }
  const prefix = forwarded(request, 'x-forwarded-prefix')?.replace(/\/$/, '') ?? '';
  return /^(?:\/[\w.~%-]+)*$/.test(prefix) ? origin + prefix : origin;
}

function forwarded(request: Request, header: string): string | undefined {
  const value = request.headers[header];
  const trusts = request.app.get('trust proxy fn') as (
    address: string | undefined,
    hop: number,
  ) => boolean;
  return typeof value === 'string' && trusts(request.socket.remoteAddress, 0)
    ? value.split(',', 1)[0]?.trim()
    : undefined;
}

/** Percent-encodes what may not stand in a URL, and leaves alone what already is encoded. */
export function encodeUrl(url: string): string {
  // encodeurl lets these three pass. A browser takes a backslash for a slash, so `/\host` would lead to another site.
  return encodeUnsafe(url).replace(/[\\^|]/g, encodeURIComponent);
}

/** A request's path as a URI reference, in which brackets have no place and `//` would start a host. */
export function asUriReference(path: string): string {
  return encodeUrl(path || '/')
    .replace(/[[\]#]/g, encodeURIComponent)
    .replace(/^\/\//, '/.//');
}
