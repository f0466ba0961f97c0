import { basic, bearer, oidcLogin, type Claims, type Identity, type Scheme } from 'conneg/security';

export interface Provider {
  readonly issuer: string;
  readonly audience: string;
  readonly clientId: string;
  readonly clientSecret: string | undefined;
  /** Where browsers reach the market. */
  readonly publicUrl: string;
}

/** Each account's password is its name. A real service stores password hashes. */
const ROLES_BY_ACCOUNT = new Map([
  ['demo', ['trader']],
  ['admin', ['admin']],
]);

export function schemesFor(provider: Provider | undefined): Record<string, Scheme> {
  const password = basic({ realm: 'market', verify: verifyPassword });
  if (!provider) return { password };

  const { issuer, audience, clientId, clientSecret, publicUrl } = provider;
  return {
    password,
    token: bearer({ issuer, audience, user: identityOf }),
    login: oidcLogin({
      issuer,
      clientId,
      clientSecret,
      redirectUri: `${publicUrl}/callback`,
      paths: { callback: '/callback' },
      user: identityOf,
    }),
  };
}

function verifyPassword(name: string, password: string): Identity | false {
  const roles = ROLES_BY_ACCOUNT.get(name);
  if (!roles || password !== name) return false;

  return { name, roles };
}

function identityOf(claims: Claims): Identity {
  return { name: claims.sub, roles: claims.roles as string[] | undefined };
}
