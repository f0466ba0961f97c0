import { HttpError } from '#core';

/** A host name or a bracketed IPv6 address, with an optional port. */
const AUTHORITY = /^(?:[\w.~-]+|\[[\da-f:.]+\])(?::\d{1,5})?$/i;

/** Undefined unless both parts are valid, as those from a request's headers need not be. */
export function toOrigin(protocol: string, authority: string): string | undefined {
  const url = `${protocol}://${authority}`;
  const isValid = /^https?$/i.test(protocol) && AUTHORITY.test(authority) && URL.canParse(url);
  return isValid ? new URL(url).origin : undefined;
}

/** Throws a 400 where a link is needed, and the request has no origin. */
export function requireOrigin(origin: string | undefined): string {
  if (origin !== undefined) return origin;
  throw new HttpError(
    400,
    'The request names no valid host, so links cannot be made. Send a Host header.',
    { code: 'invalid-host' },
  );
}
