import type { Request, Response } from 'express';
import addVary from 'vary';
import { describeValue, HttpError } from '#core';
import { endResponse } from '#http';
import { originOf } from '../request/public-url';
import type { ExpressExchange } from '../request/express-exchange';
import type { CorsPolicy } from './cors-policy';

const PREFLIGHT_VARY = 'Origin, Access-Control-Request-Method, Access-Control-Request-Headers';

/** The method that a preflight asks about, or undefined for any other request. */
export function preflightMethodOf({ method, headers }: Request): string | undefined {
  if (method !== 'OPTIONS' || headers.origin === undefined) return undefined;
  return headers['access-control-request-method'];
}

/**
 * Applies a CORS policy to a request, and throws a 403 if the policy refuses it. The headers are
 * set on Express's response, so that they are sent whoever answers, also with an error.
 *
 * @param pathMethods The HTTP methods that the path has, where routing found no route to serve the
 *   request. Undefined if it found one, or if no route has the path.
 * @returns Whether the request was a preflight, which is then answered.
 */
export function applyCors(
  exchange: ExpressExchange,
  policy: CorsPolicy,
  pathMethods: readonly string[] | undefined,
): boolean {
  const { request, response } = exchange;
  const { origin } = request.headers;
  const preflightMethod = preflightMethodOf(request);
  const isPreflight = preflightMethod !== undefined;

  const vary = isPreflight ? PREFLIGHT_VARY : 'Origin';
  addVary(response, vary);

  if (origin === undefined) return false;
  const isSameOrigin = !isPreflight && origin === originOf(request);
  if (isSameOrigin) return false;
  if (!policy.allowsOrigin(origin)) throw corsRefused('origin', origin);

  if (isPreflight) {
    const pathLacksMethod = pathMethods !== undefined && !pathMethods.includes(preflightMethod);
    if (!policy.allowsMethod(preflightMethod) || pathLacksMethod) {
      throw corsRefused('method', preflightMethod);
    }
    answerPreflight(exchange, policy, origin, preflightMethod);
    return true;
  }

  if (!policy.allowsMethod(request.method)) throw corsRefused('method', request.method);
  setOriginHeaders(response, policy, origin);
  if (policy.exposedHeaders !== '') {
    response.setHeader('Access-Control-Expose-Headers', policy.exposedHeaders);
  }
  return false;
}

/** Answers a preflight whose origin and method are allowed, unless it asks for a refused header. */
function answerPreflight(
  exchange: ExpressExchange,
  policy: CorsPolicy,
  origin: string,
  method: string,
): void {
  const headerList = exchange.request.headers['access-control-request-headers'];
  const requestedHeaders = headerList?.toLowerCase().match(/[^\s,]+/g) ?? [];
  for (const name of requestedHeaders) {
    if (!policy.allowsHeader(name)) throw corsRefused('header', name);
  }

  setOriginHeaders(exchange.response, policy, origin);
  const headers: Record<string, string> = {
    'access-control-allow-methods': policy.methods?.join(', ') ?? method,
    'access-control-max-age': String(policy.maxAge),
  };
  if (requestedHeaders.length > 0) {
    headers['access-control-allow-headers'] = requestedHeaders.join(', ');
  }
  endResponse(exchange, 204, headers);
}

function setOriginHeaders(response: Response, policy: CorsPolicy, origin: string): void {
  response.setHeader('Access-Control-Allow-Origin', policy.allowsAnyOrigin ? '*' : origin);
  if (policy.allowsCredentials) response.setHeader('Access-Control-Allow-Credentials', 'true');
}

function corsRefused(what: 'origin' | 'method' | 'header', found: string): HttpError {
  return new HttpError(
    403,
    `The ${what} ${describeValue(found)} is not allowed in a request from another origin.`,
    { code: 'cors-refused', params: { what, found } },
  );
}
