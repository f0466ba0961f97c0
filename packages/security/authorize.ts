// The checks that can refuse someone who is signed in. Each throws a 403.
import { HttpError, type RequestContext } from 'conneg';
import type { SecuredOptions } from './access';
import type { Authentication } from './authenticator';
import { toQuotedString, type Scheme } from './scheme';

/** The values of `Sec-Fetch-Site` for a request that another origin's page has made. */
const FOREIGN_FETCH_SITES = ['cross-site', 'same-site'];

export function checkRoles({ roles }: SecuredOptions, { principal }: Authentication): void {
  if (!roles) return;

  const hasRole = roles.some((role) => principal.roles.includes(role));
  if (hasRole) return;

  const names = roles.map((role) => `"${role}"`).join(' or ');
  throw new HttpError(403, `This needs the role ${names}.`, {
    code: 'missing-role',
    params: { roles },
  });
}

export function checkScopes(
  { scopes = [] }: SecuredOptions,
  { principal, scheme }: Authentication,
): void {
  const missing = scopes.filter((scope) => !principal.scopes.includes(scope));
  if (missing.length === 0) return;

  const names = missing.map((scope) => `"${scope}"`).join(' and ');
  // RFC 6750 §3.1: the challenge tells a token's client which scopes to ask for.
  const challenge = `Bearer error="insufficient_scope", scope=${toQuotedString(scopes.join(' '))}`;
  throw new HttpError(403, `This needs the scope ${names}.`, {
    code: 'missing-scope',
    params: { scopes: missing },
    headers: scheme.challenge === 'Bearer' ? { 'WWW-Authenticate': challenge } : {},
  });
}

/**
 * Prevents cross-site request forgery: another site's page must not write with the credentials that
 * a browser adds by itself, which are a cookie or a remembered Basic password.
 */
export function checkOrigin(context: RequestContext, { scheme }: Authentication): void {
  const { method } = context.request;
  if (method === 'GET' || method === 'HEAD') return;

  const mayBeForged = scheme.usesCookie || mayUseRememberedPassword(context, scheme);
  if (!mayBeForged || isAllowedOrigin(context, scheme.origin)) return;

  throw new HttpError(
    403,
    "A write that a browser's session signs in needs the Origin of this site, " +
      'or one that CORS allows with credentials.',
    { code: 'foreign-origin' },
  );
}

/** Whether a Basic password came from another origin's page, which CORS has not allowed. */
function mayUseRememberedPassword({ request, response }: RequestContext, scheme: Scheme): boolean {
  if (!scheme.challenge?.startsWith('Basic ')) return false;

  const isForeign = FOREIGN_FETCH_SITES.includes(request.headers['sec-fetch-site'] ?? '');
  return isForeign && !response.hasHeader('access-control-allow-origin');
}

function isAllowedOrigin(context: RequestContext, siteOrigin: string | undefined): boolean {
  const { request, response } = context;
  const { origin, 'sec-fetch-site': fetchSite } = request.headers;

  // Under `Referrer-Policy: no-referrer`, even a form on this site sends `Origin: null`.
  if (fetchSite === 'same-origin') return true;
  if (origin === undefined) return false;

  const isAllowedByCors =
    response.getHeader('access-control-allow-origin') === origin &&
    response.getHeader('access-control-allow-credentials') === 'true';
  return isAllowedByCors || origin === siteOrigin || origin === new URL(context.baseUrl).origin;
}
