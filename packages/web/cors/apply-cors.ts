import type { Request } from 'express';
import { describeValue, HttpError } from '#core';
import { mergeVary } from '../http/headers';
import { originOf } from '../http/public-url';
import type { Exchange } from '../request/exchange';
import { endResponse } from '../response/end-response';
import type { CorsPolicy } from './cors-policy';

/** The method that a preflight asks about, or undefined for any other request. */
export function preflightMethod({ method, headers }: Request): string | undefined {
  return method === 'OPTIONS' && headers.origin !== undefined
    ? headers['access-control-request-method']
    : undefined;
}

/**
 * Sets the CORS headers on the response, where they stay for whoever answers, or throws a 403.
 * Tells whether the request was a preflight, which it has then answered.
 *
 * @param served The methods that the path has, or undefined if no route has the path.
 */
export function applyCors(
  exchange: Exchange,
  policy: CorsPolicy,
  served: readonly string[] | undefined,
): boolean {
  const { request, response } = exchange;
  const { origin } = request.headers;
  const asked = preflightMethod(request);
  const vary =
    asked === undefined
      ? 'Origin'
      : 'Origin, Access-Control-Request-Method, Access-Control-Request-Headers';
  response.setHeader('Vary', mergeVary(response.getHeader('vary'), vary));
  if (origin === undefined || (asked === undefined && origin === originOf(request))) return false;

  if (!policy.allowsOrigin(origin)) refuse('origin', origin);
  const method = asked ?? request.method;
  if (!policy.allowsMethod(method) || (asked !== undefined && served && !served.includes(asked)))
    refuse('method', method);
  const names =
    asked === undefined
      ? []
      : (request.headers['access-control-request-headers']?.toLowerCase().match(/[^\s,]+/g) ?? []);
  for (const name of names) if (!policy.allowsHeader(name)) refuse('header', name);

  response.setHeader('Access-Control-Allow-Origin', policy.anyOrigin ? '*' : origin);
  if (policy.credentials) response.setHeader('Access-Control-Allow-Credentials', 'true');
  if (asked === undefined) {
    if (policy.exposedHeaders !== '')
      response.setHeader('Access-Control-Expose-Headers', policy.exposedHeaders);
    return false;
  }
  endResponse(exchange, 204, {
    'access-control-allow-methods': policy.methods?.join(', ') ?? asked,
    'access-control-max-age': String(policy.maxAge),
    ...(names.length > 0 && { 'access-control-allow-headers': names.join(', ') }),
  });
  return true;
}

function refuse(what: string, found: string): never {
  throw new HttpError(
    403,
    `The ${what} ${describeValue(found)} is not allowed in a request from another origin.`,
    {
      code: 'cors-refused',
      params: { what, found },
    },
  );
}
