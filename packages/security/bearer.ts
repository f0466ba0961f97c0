import { HttpError, requirePeer } from 'conneg';
import { checkOptions } from '#internal';
import { loadJose } from './load-peers';
import { toPrincipal, type Principal } from './principal';
import { defaultIdentityOf, loadOnce, type Claims, type UserOption } from './provider';
import { credentialsOf, type Scheme } from './scheme';
import { createKeyFinder, type Keys } from './signing-keys';

/** The options of `bearer`. */
export type BearerOptions = UserOption & {
  /** A token's `iss` must be exactly this. */
  readonly issuer: string;
  /** A token's `aud` must name one of these. */
  readonly audience: string | readonly string[];
  /**
   * A key set, its URL, one key, or a shared secret's bytes. By default, the keys that the issuer's
   * discovery document names.
   */
  readonly keys?: Keys;
  /** Seconds by which the issuer's clock may differ from this server's. Default 0. */
  readonly clockTolerance?: number;
};

const OPTION_NAMES = ['issuer', 'audience', 'keys', 'clockTolerance', 'user'] as const;

/**
 * Signed tokens (JWT) in the `Authorization` header. It needs the jose package. A principal's
 * scopes come from the claim `scope` or `scp`.
 *
 * @example
 * bearer({
 *   issuer: 'https://id.example.org',
 *   audience: 'library',
 *   user: (claims) => ({ name: claims.sub, roles: claims.roles }),
 * });
 *
 * @see `docs/security.md`
 */
export function bearer(options: BearerOptions): Scheme {
  checkOptions('bearer', options, OPTION_NAMES, ['issuer', 'audience']);
  requirePeer('bearer', 'jose');

  const { issuer, clockTolerance = 0, user: identityOf = defaultIdentityOf } = options;
  const verifyOptions = {
    issuer,
    audience: [options.audience].flat(),
    clockTolerance,
    requiredClaims: ['exp'],
  };
  const getJose = loadOnce(loadJose);
  const findKey = createKeyFinder(issuer, options.keys);

  /** Returns a valid token's claims, and `undefined` for any other token. */
  async function verifyToken(token: string): Promise<Claims | undefined> {
    const { jwtVerify } = await getJose();
    try {
      const { payload } = await jwtVerify(token, findKey, verifyOptions);
      // A machine-to-machine token may name only its client.
      const sub = payload.sub ?? payload.client_id;
      const hasSubject = typeof sub === 'string' && sub !== '';
      return hasSubject ? { ...payload, sub } : undefined;
    } catch (error) {
      // `findKey` throws a 503 while the provider is down, which says nothing about the token.
      if (error instanceof HttpError) throw error;
      return undefined;
    }
  }

  return {
    challenge: 'Bearer',
    openapi: { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' },

    async authenticate(request): Promise<Principal | false | undefined> {
      const token = credentialsOf(request, 'bearer');
      if (token === undefined) return undefined;

      const claims = await verifyToken(token);
      if (!claims) return false;

      const identity = await identityOf(claims);
      if (!identity) return false;

      const scopes = scopesOf(claims);
      const expiresAt = new Date((Number(claims.exp) + clockTolerance) * 1000);
      return toPrincipal(identity, { scopes, expiresAt });
    },
  };
}

/** Providers write scopes as `"read write"` or as `["read", "write"]`. */
function scopesOf(claims: Claims): string[] {
  const claim: unknown = claims.scope ?? claims.scp ?? [];
  return [claim]
    .flat()
    .flatMap((entry) => (typeof entry === 'string' ? entry.split(' ').filter(Boolean) : []));
}
