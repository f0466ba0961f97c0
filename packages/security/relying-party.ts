import { HttpError } from 'conneg';
import { loadOpenIdClient } from './load-peers';
import {
  loadOnce,
  parseSecureUrl,
  PROVIDER_TIMEOUT_MS,
  providerUnavailableError,
  type Claims,
} from './provider';

/** How the app is registered as a client of the provider. */
export interface Registration {
  /** The provider's issuer URL, by which it is discovered. */
  readonly issuer: string;
  readonly clientId: string;
  /** Without a secret, the app is a public client. */
  readonly clientSecret?: string | undefined;
  /** Where the provider sends the browser back to. A route is added at its path. */
  readonly redirectUri: string;
  /** Default `openid profile email`. */
  readonly scope?: string;
  /** If set, logging out also ends the provider's session, and the browser then comes here. */
  readonly postLogoutRedirectUri?: string;
}

/** The random values that tie the provider's answer to the browser that began the login. */
export interface LoginChecks {
  readonly state: string;
  readonly nonce: string;
  /** PKCE's code verifier (RFC 7636). */
  readonly verifier: string;
}

/** A finished login. */
export interface Login {
  readonly claims: Claims;
  readonly idToken: string;
}

// No exported signature may use these types: this file's declarations must compile for a user who
// has not installed openid-client.
type OpenIdClient = Awaited<ReturnType<typeof loadOpenIdClient>>;
type ClientAuth = ReturnType<OpenIdClient['None']>;

/** openid-client, and its configuration for one provider. */
interface Discovery {
  readonly oidc: OpenIdClient;
  readonly config: InstanceType<OpenIdClient['Configuration']>;
}

/** The app's side of OpenID Connect's authorization code flow. It knows nothing of sessions. */
export class RelyingParty {
  private readonly redirectUri: string;
  private readonly scope: string;
  private readonly postLogoutRedirectUri: string | undefined;
  private readonly getDiscovery: () => Promise<Discovery>;

  constructor(registration: Registration) {
    const { clientId, clientSecret, scope = 'openid profile email' } = registration;
    this.redirectUri = registration.redirectUri;
    this.scope = scope;
    this.postLogoutRedirectUri = registration.postLogoutRedirectUri;

    const issuer = parseSecureUrl(registration.issuer);
    this.getDiscovery = loadOnce(() => discover(issuer, clientId, clientSecret));
  }

  /** Returns the provider's URL for the browser, and the checks that `finishLogin` will need. */
  async beginLogin(): Promise<{ url: URL; checks: LoginChecks }> {
    const { oidc, config } = await this.getDiscovery();

    const checks = {
      state: oidc.randomState(),
      nonce: oidc.randomNonce(),
      verifier: oidc.randomPKCECodeVerifier(),
    };
    const url = oidc.buildAuthorizationUrl(config, {
      redirect_uri: this.redirectUri,
      scope: this.scope,
      state: checks.state,
      nonce: checks.nonce,
      code_challenge: await oidc.calculatePKCECodeChallenge(checks.verifier),
      code_challenge_method: 'S256',
    });
    return { url, checks };
  }

  /** Exchanges the code for tokens. `search` is the query with which the browser came back. */
  async finishLogin(search: string, { state, nonce, verifier }: LoginChecks): Promise<Login> {
    const { oidc, config } = await this.getDiscovery();

    try {
      const callbackUrl = new URL(search, this.redirectUri);
      const tokens = await oidc.authorizationCodeGrant(config, callbackUrl, {
        expectedState: state,
        expectedNonce: nonce,
        pkceCodeVerifier: verifier,
      });
      const claims = tokens.claims() as Claims;

      // Many providers leave the profile out of the ID token, and serve it as user info.
      const hasUserInfo =
        this.scope !== 'openid' && config.serverMetadata().userinfo_endpoint !== undefined;
      const profile = hasUserInfo
        ? await oidc.fetchUserInfo(config, tokens.access_token, claims.sub)
        : {};

      return { claims: { ...profile, ...claims }, idToken: tokens.id_token as string };
    } catch (error) {
      if (isOutage(error)) throw providerUnavailableError(error);
      throw loginRefusedError(refusalReasonOf(error));
    }
  }

  /** Where the browser goes after logging out. Undefined without `postLogoutRedirectUri`. */
  async logoutUrlOf({ idToken }: Login): Promise<URL | undefined> {
    const { postLogoutRedirectUri } = this;
    if (postLogoutRedirectUri === undefined) return undefined;

    const { oidc, config } = await this.getDiscovery();
    const canEndSession = config.serverMetadata().end_session_endpoint !== undefined;
    if (!canEndSession) return new URL(postLogoutRedirectUri);

    return oidc.buildEndSessionUrl(config, {
      id_token_hint: idToken,
      post_logout_redirect_uri: postLogoutRedirectUri,
    });
  }
}

/** Loads openid-client, and fetches the provider's discovery document. */
async function discover(
  issuer: URL,
  clientId: string,
  clientSecret: string | undefined,
): Promise<Discovery> {
  const oidc = await loadOpenIdClient();
  const clientAuth = createClientAuth(oidc, clientSecret);
  const options = {
    // `parseSecureUrl` has allowed http only on loopback.
    execute: issuer.protocol === 'http:' ? [oidc.allowInsecureRequests] : [],
    timeout: PROVIDER_TIMEOUT_MS / 1000,
  };

  try {
    const config = await oidc.discovery(issuer, clientId, undefined, clientAuth, options);
    return { oidc, config };
  } catch (error) {
    throw providerUnavailableError(error);
  }
}

/** Sends the client secret by HTTP Basic, or in the body if the provider doesn't support that. */
function createClientAuth(oidc: OpenIdClient, clientSecret: string | undefined): ClientAuth {
  return (server, ...request) => {
    const supportsBasic =
      server.token_endpoint_auth_methods_supported?.includes('client_secret_basic') ?? true;
    const secretMethod = supportsBasic ? oidc.ClientSecretBasic : oidc.ClientSecretPost;
    const authenticate = clientSecret ? secretMethod(clientSecret) : oidc.None();
    return authenticate(server, ...request);
  };
}

export function loginRefusedError(reason: string): HttpError {
  return new HttpError(400, `The login was refused: ${reason}. Start it again.`, {
    code: 'login-refused',
  });
}

/** The members that an error of openid-client or of `fetch` may have. */
interface ClientError {
  readonly name?: string;
  readonly code?: string;
  /** OAuth's error code, such as `access_denied`. */
  readonly error?: unknown;
  readonly status?: number;
  readonly cause?: ClientError;
}

function isOutage(thrown: unknown): boolean {
  const { name, code, status = 0, cause } = thrown as ClientError;
  // `fetch` reports a network failure as a plain TypeError, with no code.
  const isNetworkFailure = name === 'TypeError' && code === undefined;
  if (isNetworkFailure || code === 'OAUTH_TIMEOUT' || status >= 500) return true;

  return cause ? isOutage(cause) : false;
}

/** Repeats only what looks like an OAuth error code, since anyone can put text into the query. */
function refusalReasonOf(thrown: unknown): string {
  const { error } = thrown as ClientError;
  const isErrorCode = typeof error === 'string' && /^[a-z_]{1,40}$/.test(error);
  return isErrorCode ? `the provider says ${error}` : "the provider's answer doesn't fit it";
}
