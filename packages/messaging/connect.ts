// What a CONNECT frame settles: the version, the heartbeats and the credentials.
import type { RequestContext } from 'conneg';
import { brokenFrame, type Frame } from './frame-codec';

export function checkVersion({ command, headers }: Frame): void {
  if (command !== 'CONNECT' && command !== 'STOMP')
    throw brokenFrame('The first frame must be CONNECT.');
  if (
    !headers
      .get('accept-version')
      ?.split(',')
      .some((version) => version.trim() === '1.2')
  )
    throw brokenFrame('Only STOMP 1.2 is spoken here. Send accept-version:1.2.');
}

/** In milliseconds. Each way has the slower of the two sides' wishes, or none if either wants none. */
export function heartbeatsOf(
  { headers }: Frame,
  ours: number,
): [outgoing: number, incoming: number] {
  const [, sends, wants] =
    /^\s*(\d+)\s*,\s*(\d+)\s*$/.exec(headers.get('heart-beat') ?? '0,0') ?? [];
  if (sends === undefined) throw brokenFrame('The heart-beat header takes two numbers.');
  const agreed = (theirs: number): number => (theirs > 0 && ours > 0 ? Math.max(theirs, ours) : 0);
  return [agreed(Number(wants)), agreed(Number(sends))];
}

/**
 * The handshake, as if it had come with the frame's credentials. No other header is taken over, since a proxy that
 * vouches for one never sees the frame.
 */
export function withCredentials(handshake: RequestContext, { headers }: Frame): RequestContext {
  const login = headers.get('login');
  const basic = login
    ? `Basic ${Buffer.from(`${login}:${headers.get('passcode') ?? ''}`).toString('base64')}`
    : undefined;
  const authorization = headers.get('Authorization') ?? headers.get('authorization') ?? basic;
  if (authorization === undefined) return handshake;
  const { request } = handshake;
  return derive(handshake, {
    request: derive(request, { headers: { ...request.headers, authorization } }),
  });
}

export function derive<T extends object>(base: T, changes: Partial<T>): T {
  return Object.create(base, Object.getOwnPropertyDescriptors(changes)) as T;
}
