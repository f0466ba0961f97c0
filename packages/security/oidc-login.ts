import { promisify } from 'node:util';
import type { Request } from 'express';
import {
  Args,
  Controller,
  GetMapping,
  HttpError,
  PostMapping,
  RequestContext,
  RequestParam,
  requirePeer,
  ResponseEntity,
} from 'conneg';
import { checkOptions } from '#internal';
import { PermitAll } from './access';
import type { Identity } from './principal';
import { bySubject, type UserOption } from './provider';
import {
  refusedLogin,
  relyingParty,
  type Attempt,
  type Login,
  type Registration,
} from './relying-party';
import { quoted, type Scheme } from './scheme';

/** What `oidcLogin` takes. */
export type OidcLoginOptions = Registration &
  UserOption & {
    /** By default `/login`, `/logout` and the path of `redirectUri`. Each is relative to where the routes are mounted. */
    readonly paths?: {
      readonly login?: string;
      readonly logout?: string;
      readonly callback?: string;
    };
  };

interface Kept {
  readonly login?: Login | undefined;
  /** One for each tab that is signing in. */
  readonly attempts?: readonly (Attempt & { readonly returnTo: string; readonly until: number })[];
}

type Step = (done: (error?: unknown) => void) => unknown;

/** As much of express-session's as is used. */
type Session = Record<'save' | 'regenerate' | 'destroy', Step> & { oidc?: Record<string, Kept> };

const MAX_ATTEMPTS = 5;
const ATTEMPT_MS = 15 * 60_000;
const OPTIONS = [
  'issuer',
  'clientId',
  'clientSecret',
  'redirectUri',
  'scope',
  'postLogoutRedirectUri',
  'paths',
  'user',
] as const;

/**
 * OpenID Connect login for browsers, on openid-client. It needs express-session among the app's middleware, and adds
 * `GET /login?returnTo=…`, the callback and `POST /logout`.
 */
export function oidcLogin(options: OidcLoginOptions): Scheme {
  checkOptions('oidcLogin', options, OPTIONS, ['issuer', 'clientId', 'redirectUri']);
  requirePeer('oidcLogin', 'openid-client');
  const { user = bySubject } = options;
  const site = new URL(options.redirectUri);
  const { login = '/login', logout = '/logout', callback = site.pathname } = options.paths ?? {};
  const party = relyingParty(options);
  // An app may have several providers.
  const key = `${options.issuer} ${options.clientId}`;
  const kept = (request: Request): Kept => sessionIn(request)?.oidc?.[key] ?? {};
  const keep = async (request: Request, state: Kept): Promise<void> => {
    const session = requireSession(request);
    session.oidc = { ...session.oidc, [key]: state };
    await run(session, 'save');
  };

  @PermitAll()
  @Controller()
  class OidcLogin {
    @GetMapping(login, { openapi: false })
    @Args(RequestContext(), RequestParam('returnTo', String, { required: false }))
    async begin(context: RequestContext, returnTo: string | undefined): Promise<ResponseEntity> {
      const { request } = context;
      requireSession(request);
      const { url, attempt } = await party.begin();
      const { attempts = [], ...state } = kept(request);
      const latest = {
        ...attempt,
        returnTo: onSite(returnTo ?? homeOf(context), site),
        until: Date.now() + ATTEMPT_MS,
      };
      await keep(request, { ...state, attempts: [...attempts, latest].slice(-MAX_ATTEMPTS) });
      return seeOther(url);
    }

    @GetMapping(callback, { openapi: false })
    @RequestContext()
    async finish({ request }: RequestContext): Promise<ResponseEntity> {
      const { search, searchParams } = new URL(request.url, site);
      const { attempts = [], ...state } = kept(request);
      const attempt = attempts.find(
        (each) => each.state === searchParams.get('state') && each.until > Date.now(),
      );
      if (!attempt) throw refusedLogin('this browser has not started it, or took too long');
      await keep(request, { ...state, attempts: attempts.filter((each) => each !== attempt) });
      const found = await party.finish(search, attempt);
      if (!(await user(found.claims)))
        throw new HttpError(403, 'This account may not sign in here.', { code: 'login-refused' });
      // An id that someone else planted must not become a signed-in one.
      await run(requireSession(request), 'regenerate');
      await keep(request, { login: found });
      return seeOther(attempt.returnTo);
    }

    @PostMapping(logout, { openapi: false })
    @RequestContext()
    async end(context: RequestContext): Promise<ResponseEntity> {
      const { request } = context;
      const ended = kept(request).login;
      await run(requireSession(request), 'destroy');
      return seeOther((ended && (await party.logoutUrl(ended))) ?? homeOf(context));
    }
  }

  return {
    challenge: `Session login=${quoted(login)}`,
    openapi: {
      type: 'apiKey',
      in: 'cookie',
      name: 'connect.sid',
      description: `The session of a browser that has signed in at ${login}.`,
    },
    usesCookie: true,
    origin: site.origin,
    loginPath: login,
    controllers: [new OidcLogin()],
    async authenticate(request): Promise<Identity | undefined> {
      const claims = kept(request).login?.claims;
      // Someone who is no longer let in can still log out, or in as another.
      return (claims && (await user(claims))) || undefined;
    },
  };
}

function sessionIn(request: Request): Session | undefined {
  return (request as { session?: unknown }).session as Session | undefined;
}

function requireSession(request: Request): Session {
  const session = sessionIn(request);
  if (typeof session?.regenerate === 'function') return session;
  throw new Error(
    "oidcLogin needs a session. Run: npm install express-session, and put session(…) among the app's middleware.",
  );
}

function run(session: Session, step: 'save' | 'regenerate' | 'destroy'): Promise<void> {
  return promisify(session[step].bind(session))();
}

function homeOf({ baseUrl }: RequestContext): string {
  return new URL(`${baseUrl}/`).pathname;
}

/** A whole URL on this site, since a path such as `/.//host` could be taken for another site's. */
function onSite(path: string | undefined, { origin }: URL): string {
  const url =
    path?.startsWith('/') && path.length <= 2000 && URL.canParse(path, origin)
      ? new URL(path, origin)
      : undefined;
  return url?.origin === origin ? origin + url.pathname + url.search + url.hash : `${origin}/`;
}

function seeOther(location: string | URL): ResponseEntity {
  return ResponseEntity.status(303).location(location).header('Cache-Control', 'no-store');
}
