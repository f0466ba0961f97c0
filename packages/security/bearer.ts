import { HttpError, requirePeer } from 'conneg';
import { checkOptions } from '#internal';
import { loadJose } from './load-peers';
import { toPrincipal, type Principal } from './principal';
import { bySubject, lazily, type Claims, type UserOption } from './provider';
import { credentialsOf, type Scheme } from './scheme';
import { keyFinder, type Keys } from './signing-keys';

/** What `bearer` takes. */
export type BearerOptions = UserOption & {
  /** A token's `iss`, to the letter. */
  readonly issuer: string;
  /** A token's `aud` must name one of them. */
  readonly audience: string | readonly string[];
  /** A key set, its URL, one key, or a shared secret's bytes. By default the issuer is asked. */
  readonly keys?: Keys;
  /** Seconds by which the issuer's clock may differ from ours. Default 0. */
  readonly clockTolerance?: number;
};

/** Signed tokens (JWT) in the `Authorization` header, on jose. Their scopes are those of `scope` or `scp`. */
export function bearer(options: BearerOptions): Scheme {
  checkOptions(
    'bearer',
    options,
    ['issuer', 'audience', 'keys', 'clockTolerance', 'user'],
    ['issuer', 'audience'],
  );
  requirePeer('bearer', 'jose');
  const { issuer, clockTolerance = 0, user = bySubject } = options;
  const rules = {
    issuer,
    audience: [options.audience].flat(),
    clockTolerance,
    requiredClaims: ['exp'],
  };
  const jose = lazily(loadJose);
  const findKey = keyFinder(issuer, options.keys);

  async function verified(token: string): Promise<Claims | undefined> {
    const { jwtVerify } = await jose();
    try {
      const { payload } = await jwtVerify(token, findKey, rules);
      // A job's token may name only its client.
      const sub = payload.sub ?? payload.client_id;
      return typeof sub === 'string' && sub !== '' ? { ...payload, sub } : undefined;
    } catch (error) {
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
      const claims = await verified(token);
      const identity = claims && (await user(claims));
      if (!identity) return false;
      const scopes = [(claims.scope ?? claims.scp ?? []) as unknown]
        .flat()
        .flatMap((each) => (typeof each === 'string' ? each.split(' ').filter(Boolean) : []));
      return toPrincipal(identity, {
        scopes,
        expiresAt: new Date((Number(claims.exp) + clockTolerance) * 1000),
      });
    },
  };
}
