// What `bearer` and `oidcLogin` share in dealing with an identity provider.
import { HttpError } from 'conneg';
import type { Identity } from './principal';

export const TIMEOUT_MS = 5000;

/** What a provider says of someone, once it is verified. */
export interface Claims {
  readonly sub: string;
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- only the app knows its provider's claims
  readonly [name: string]: any;
}

type Found = Identity | false | null | undefined;

interface MapsClaims {
  /** Gives who it is, or nothing to refuse. By default the name is `sub`, and there are no roles. */
  readonly user: (claims: Claims) => Found | PromiseLike<Found>;
}

/** The `user` option, which an app needs once its `Principal` has members of its own. */
export type UserOption = { name: string } extends Identity ? Partial<MapsClaims> : MapsClaims;

export function bySubject({ sub }: Claims): Identity {
  return { name: sub };
}

/** It has no cause, since a library's error may hold the request that failed, with its secrets. */
export function unreachable(error: unknown): HttpError {
  const reason = error instanceof Object && 'code' in error ? error.code : (error as Error).name;
  return new HttpError(
    503,
    `The identity provider can't be reached (${String(reason)}). Try again later.`,
    {
      code: 'provider-unavailable',
      headers: { 'Retry-After': '5' },
    },
  );
}

/** Throws for an address from which keys could be changed on their way. */
export function trustedUrl(address: string | URL): URL {
  const url = new URL(address);
  const isLoopback = /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/.test(url.hostname);
  if (url.protocol === 'https:' || (url.protocol === 'http:' && isLoopback)) return url;
  throw new TypeError(`A provider is reached by https, or on this machine, unlike ${url.origin}.`);
}

/** Loads at the first call, and again after a failure. */
export function lazily<T>(load: () => Promise<T>): () => Promise<T> {
  let loading: Promise<T> | undefined;
  return () =>
    (loading ??= load().catch((error: unknown) => {
      loading = undefined;
      throw error;
    }));
}
