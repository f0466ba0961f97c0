import { basic, bearer, oidcLogin, type Claims, type Identity, type Scheme } from 'conneg/security';

export interface Provider {
  readonly issuer: string;
  readonly audience: string;
  readonly clientId: string;
  readonly clientSecret: string | undefined;
  /** Where browsers reach the market. */
  readonly publicUrl: string;
}

/** Each has its name as its password. A real service keeps hashes. */
const ACCOUNTS = new Map([
  ['demo', ['trader']],
  ['admin', ['admin']],
]);

export function schemesFor(provider: Provider | undefined): Record<string, Scheme> {
  const password = basic({
    realm: 'market',
    verify: (name, given) =>
      ACCOUNTS.has(name) && given === name && { name, roles: ACCOUNTS.get(name) },
  });
  if (!provider) return { password };
  const { issuer, audience, clientId, clientSecret, publicUrl } = provider;
  const user = (claims: Claims): Identity => ({
    name: claims.sub,
    roles: claims.roles as string[] | undefined,
  });
  return {
    password,
    token: bearer({ issuer, audience, user }),
    login: oidcLogin({
      issuer,
      clientId,
      clientSecret,
      redirectUri: `${publicUrl}/callback`,
      paths: { callback: '/callback' },
      user,
    }),
  };
}
