import { HttpError } from 'conneg';
import { loadOpenIdClient } from './load-peers';
import { lazily, TIMEOUT_MS, trustedUrl, unreachable, type Claims } from './provider';

/** Who we are to the provider. */
export interface Registration {
  /** The provider's issuer URL, by which it is discovered. */
  readonly issuer: string;
  readonly clientId: string;
  /** Without it, the client is a public one. */
  readonly clientSecret?: string | undefined;
  /** Where the provider sends the browser back to. A route is added at its path. */
  readonly redirectUri: string;
  /** Default `openid profile email`. */
  readonly scope?: string;
  /** With it, logging out also ends the provider's session, which then sends the browser here. */
  readonly postLogoutRedirectUri?: string;
}

/** What ties the provider's answer to the browser that asked. */
export interface Attempt {
  readonly state: string;
  readonly nonce: string;
  readonly verifier: string;
}

export interface Login {
  readonly claims: Claims;
  readonly idToken: string;
}

/** The talk with an OpenID provider, on openid-client. It knows no sessions. */
export interface RelyingParty {
  begin(): Promise<{ url: URL; attempt: Attempt }>;
  /** `search` is the query with which the browser came back. */
  finish(search: string, attempt: Attempt): Promise<Login>;
  /** Undefined where the provider's session is left alone. */
  logoutUrl(login: Login): Promise<URL | undefined>;
}

export function relyingParty(registration: Registration): RelyingParty {
  const {
    clientId,
    clientSecret,
    redirectUri,
    scope = 'openid profile email',
    postLogoutRedirectUri,
  } = registration;
  const issuer = trustedUrl(registration.issuer);
  const connect = lazily(async () => {
    const oidc = await loadOpenIdClient();
    const execute = issuer.protocol === 'http:' ? [oidc.allowInsecureRequests] : [];
    const prove: ReturnType<typeof oidc.None> = (server, ...request) => {
      const takesBasic =
        server.token_endpoint_auth_methods_supported?.includes('client_secret_basic') ?? true;
      const method = !clientSecret
        ? oidc.None
        : takesBasic
          ? oidc.ClientSecretBasic
          : oidc.ClientSecretPost;
      return method(clientSecret)(server, ...request);
    };
    try {
      return {
        oidc,
        config: await oidc.discovery(issuer, clientId, undefined, prove, {
          execute,
          timeout: TIMEOUT_MS / 1000,
        }),
      };
    } catch (error) {
      throw unreachable(error);
    }
  });

  return {
    async begin(): Promise<{ url: URL; attempt: Attempt }> {
      const { oidc, config } = await connect();
      const attempt = {
        state: oidc.randomState(),
        nonce: oidc.randomNonce(),
        verifier: oidc.randomPKCECodeVerifier(),
      };
      const url = oidc.buildAuthorizationUrl(config, {
        redirect_uri: redirectUri,
        scope,
        state: attempt.state,
        nonce: attempt.nonce,
        code_challenge: await oidc.calculatePKCECodeChallenge(attempt.verifier),
        code_challenge_method: 'S256',
      });
      return { url, attempt };
    },

    async finish(search, { state, nonce, verifier }): Promise<Login> {
      const { oidc, config } = await connect();
      try {
        const checks = { expectedState: state, expectedNonce: nonce, pkceCodeVerifier: verifier };
        const tokens = await oidc.authorizationCodeGrant(
          config,
          new URL(search, redirectUri),
          checks,
        );
        const claims = tokens.claims() as Claims;
        // Many providers keep a profile out of the ID token.
        const asksMore =
          scope !== 'openid' && config.serverMetadata().userinfo_endpoint !== undefined;
        const profile = asksMore
          ? await oidc.fetchUserInfo(config, tokens.access_token, claims.sub)
          : {};
        return { claims: { ...profile, ...claims }, idToken: tokens.id_token as string };
      } catch (error) {
        throw isOutage(error) ? unreachable(error) : refusedLogin(reasonOf(error));
      }
    },

    async logoutUrl({ idToken }): Promise<URL | undefined> {
      if (postLogoutRedirectUri === undefined) return undefined;
      const { oidc, config } = await connect();
      if (config.serverMetadata().end_session_endpoint === undefined)
        return new URL(postLogoutRedirectUri);
      return oidc.buildEndSessionUrl(config, {
        id_token_hint: idToken,
        post_logout_redirect_uri: postLogoutRedirectUri,
      });
    },
  };
}

export function refusedLogin(reason: string): HttpError {
  return new HttpError(400, `The login was refused: ${reason}. Start it again.`, {
    code: 'login-refused',
  });
}

interface Failure {
  readonly name?: string;
  readonly code?: string;
  /** OAuth's own word for it. */
  readonly error?: unknown;
  readonly status?: number;
  readonly cause?: Failure;
}

function isOutage(failure: unknown): boolean {
  const { name, code, status = 0, cause } = failure as Failure;
  // That is all that `fetch` says of a network's failure.
  const isNetwork = name === 'TypeError' && code === undefined;
  return (
    isNetwork || code === 'OAUTH_TIMEOUT' || status >= 500 || (Boolean(cause) && isOutage(cause))
  );
}

/** Only a known kind of word is passed on, since anyone can put text into the query. */
function reasonOf(failure: unknown): string {
  const { error } = failure as Failure;
  return typeof error === 'string' && /^[a-z_]{1,40}$/.test(error)
    ? `the provider says ${error}`
    : "the provider's answer doesn't fit it";
}
