import type { Request } from 'express';
import type { Identity } from './principal';

type Verdict = Identity | false | undefined;

/**
 * One way to sign in.
 *
 * @example
 * const apiKey: Scheme = {
 *   authenticate: ({ headers }) => (headers['x-api-key'] === undefined ? undefined : (owners.get(headers['x-api-key']) ?? false)),
 * };
 */
export interface Scheme {
  /** Gives who it is, `false` for bad credentials, and `undefined` where the request has none of this kind. */
  authenticate(request: Request): Verdict | PromiseLike<Verdict>;
  /** For `WWW-Authenticate`. By default the scheme's name. */
  readonly challenge?: string;
  /** Its OpenAPI security scheme. */
  readonly openapi?: Readonly<Record<string, unknown>>;
  /** A browser sends its credentials unasked, so a write needs an allowed `Origin`. */
  readonly usesCookie?: boolean;
  /** The app's own origin, where a proxy may hide that from a request. */
  readonly origin?: string;
  /** Where a browser that asks for a page is sent to sign in. */
  readonly loginPath?: string;
  /** Routes that it brings. */
  readonly controllers?: readonly object[];
}

/** What follows the scheme's name in an `Authorization` header. Undefined for another scheme's. */
export function credentialsOf(
  { headers: { authorization = '' } }: Request,
  scheme: string,
): string | undefined {
  const [name = ''] = authorization.split(' ', 1);
  return name.toLowerCase() === scheme ? authorization.slice(name.length).trim() : undefined;
}

/** RFC 9110 §5.6.4. */
export function quoted(text: string): string {
  return `"${text.replace(/[^ -~]/g, '?').replace(/["\\]/g, '\\$&')}"`;
}
