// Why someone who is signed in may still be refused. Each check throws a 403.
import { HttpError, type RequestContext } from 'conneg';
import type { SecuredOptions } from './access';
import { quoted } from './scheme';
import type { SignedIn } from './sign-in';

export function checkRights(
  { roles, scopes = [] }: SecuredOptions,
  { principal, scheme }: SignedIn,
): void {
  if (roles && !roles.some((role) => principal.roles.includes(role))) {
    const detail = `This needs the role ${roles.map((role) => `"${role}"`).join(' or ')}.`;
    throw new HttpError(403, detail, { code: 'missing-role', params: { roles } });
  }
  const lacking = scopes.filter((scope) => !principal.scopes.includes(scope));
  if (lacking.length === 0) return;
  // RFC 6750 §3.1.
  const challenge = `Bearer error="insufficient_scope", scope=${quoted(scopes.join(' '))}`;
  throw new HttpError(
    403,
    `This needs the scope ${lacking.map((scope) => `"${scope}"`).join(' and ')}.`,
    {
      code: 'missing-scope',
      params: { scopes: lacking },
      headers: scheme.challenge === 'Bearer' ? { 'WWW-Authenticate': challenge } : {},
    },
  );
}

/** Keeps another site's page from writing with what a browser sends unasked: a cookie, or a password that it remembers. */
export function checkOrigin(context: RequestContext, { scheme }: SignedIn): void {
  const { method, headers } = context.request;
  if (method === 'GET' || method === 'HEAD') return;
  const isRemembered =
    scheme.challenge?.startsWith('Basic ') &&
    ['cross-site', 'same-site'].includes(headers['sec-fetch-site'] ?? '');
  if (
    !scheme.usesCookie &&
    (!isRemembered || context.response.hasHeader('access-control-allow-origin'))
  )
    return;
  if (isAllowed(context, scheme.origin)) return;
  throw new HttpError(
    403,
    "A write that a browser's session signs in needs the Origin of this site, or one that CORS allows with credentials.",
    {
      code: 'foreign-origin',
    },
  );
}

function isAllowed(context: RequestContext, siteOrigin: string | undefined): boolean {
  const { request, response } = context;
  const { origin, 'sec-fetch-site': site } = request.headers;
  // Under `Referrer-Policy: no-referrer`, a form on this very site sends `Origin: null`.
  if (site === 'same-origin') return true;
  if (origin === undefined) return false;
  const byCors =
    response.getHeader('access-control-allow-origin') === origin &&
    response.getHeader('access-control-allow-credentials') === 'true';
  return byCors || origin === siteOrigin || origin === new URL(context.baseUrl).origin;
}
