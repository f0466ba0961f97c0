import {
  HttpError,
  type Extension,
  type ExtensionHost,
  type RequestContext,
  type RouterOptions,
} from 'conneg';
import { checkOptions } from '#internal';
import { demandsOf } from './access';
import { checkOrigin, checkRights } from './authorize';
import { describeSecurity } from './describe-security';
import { EXTENSION, principals } from './principal';
import type { Scheme } from './scheme';
import { SignIn, type SignedIn } from './sign-in';

/** What `withSecurity` takes. */
export interface SecurityOptions {
  /** The ways to sign in, by their names in OpenAPI. */
  readonly schemes: Readonly<Record<string, Scheme>>;
}

/**
 * The same options, with every route closed to strangers unless it is `@PermitAll()`.
 *
 * @example createApp(withSecurity({ controllers }, { schemes: { token: bearer({ issuer, audience }) } }))
 */
export function withSecurity<Options extends RouterOptions>(
  options: Options,
  security: SecurityOptions,
): Options {
  checkOptions('withSecurity', security, ['schemes'], ['schemes']);
  const schemes = Object.entries(security.schemes);
  if (
    schemes.length === 0 ||
    schemes.some(
      ([name, scheme]) => !/^[\w.-]+$/.test(name) || typeof scheme?.authenticate !== 'function',
    )
  )
    throw new TypeError('withSecurity takes schemes by their names, as in { password: basic(…) }.');
  if (options.extensions?.some(({ name }) => name === EXTENSION))
    throw new Error('The options have passed through withSecurity twice.');
  return {
    ...options,
    controllers: [
      ...options.controllers,
      ...schemes.flatMap(([, { controllers = [] }]) => controllers),
    ],
    extensions: [...(options.extensions ?? []), extensionFor(security.schemes)],
  };
}

function extensionFor(schemes: SecurityOptions['schemes']): Extension {
  const signIn = new SignIn(schemes);
  const loginPath = Object.values(schemes).find((scheme) => scheme.loginPath)?.loginPath;
  /** A socket's messages all have one request, which is asked about once. */
  const known = new WeakMap<object, SignedIn | undefined>();
  let host: ExtensionHost | undefined;

  async function identify(context: RequestContext): Promise<SignedIn | undefined> {
    const { request, response } = context;
    if (known.has(request)) return known.get(request);
    const found = await signIn.of(request).catch((error: unknown) => {
      if (error instanceof HttpError && error.status === 503)
        host?.report(error, 'sign-in', context);
      throw error;
    });
    known.set(request, found);
    principals.set(request, found?.principal);
    // A shared cache knows to keep out of requests with `Authorization`, but not of those with other credentials.
    if (
      found &&
      !request.headers.authorization &&
      !response.headersSent &&
      !response.hasHeader('cache-control')
    )
      response.setHeader('Cache-Control', 'private');
    return found;
  }

  return {
    name: EXTENSION,
    openapi: describeSecurity(schemes),
    start: (started) => void (host = started),
    guard(target) {
      const demands = demandsOf(target);
      return async (context): Promise<void> => {
        const found = await identify(context);
        if (found) checkOrigin(context, found);
        if (!demands) return;
        if (found) checkRights(demands, found);
        else if (loginPath !== undefined && asksForPage(context))
          redirectToLogin(context, loginPath);
        else throw signIn.missing();
      };
    },
  };
}

function asksForPage({ request: { method, headers } }: RequestContext): boolean {
  return (
    method === 'GET' && headers['sec-fetch-mode'] === 'navigate' && headers.upgrade === undefined
  );
}

function redirectToLogin({ request, response, baseUrl }: RequestContext, loginPath: string): void {
  const root = new URL(baseUrl).pathname.replace(/\/$/, '');
  const query = new URLSearchParams({
    returnTo: root + request.originalUrl.slice(request.baseUrl.length),
  });
  response
    .writeHead(303, {
      Location: `${root}${loginPath}?${query.toString()}`,
      'Cache-Control': 'no-store',
    })
    .end();
}
