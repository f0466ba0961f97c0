import { chooseOffer, memoize, requireMediaType, type HttpError } from '#core';
import { toResponseHeaders } from '../headers/headers';
import type { Exchange } from '../exchange/exchange';
import { endResponse } from '../response/end-response';
import { toProblemDocument, type ProblemOptions } from './problem-document';
import { serializeProblem, type ProblemFormat } from './serialize-problem';

const OFFERS = [
  'application/problem+json',
  'application/json',
  'application/problem+xml',
  'application/xml',
  'text/xml',
].map(requireMediaType);

/** A media type that is built on JSON or XML, such as `application/hal+json`. */
const SUFFIXED_TYPE = /application\/(?!problem\+|xhtml\+)[\w.-]+\+(json|xml)/gi;

const negotiateLeniently = memoize((accept) => negotiateFormat(accept, false));
const negotiateStrictly = memoize((accept) => negotiateFormat(accept, true));

/**
 * Sends an RFC 9457 problem: as XML if the client prefers that, and otherwise as JSON, even if the
 * client doesn't accept JSON. A 406 would hide the error's own status.
 */
export function sendProblem(exchange: Exchange, problem: HttpError, options: ProblemOptions): void {
  const headers = toResponseHeaders(problem.headers);
  const document = toProblemDocument(exchange, problem, options, headers);

  const format = chooseFormat(exchange, options);
  exchange.varyOn('Accept');
  headers['content-type'] = `application/problem+${format}; charset=utf-8`;
  headers['x-content-type-options'] = 'nosniff';

  endResponse(exchange, problem.status, headers, serializeProblem(document, format));
}

function chooseFormat(exchange: Exchange, { negotiation }: ProblemOptions): ProblemFormat {
  const { accept, format } = exchange.acceptPreference;
  if (format !== undefined) return format === 'xml' ? 'xml' : 'json';
  return negotiation?.strictBrowsers ? negotiateStrictly(accept) : negotiateLeniently(accept);
}

function negotiateFormat(accept: string, strictBrowsers: boolean): ProblemFormat {
  // A client that accepts `application/atom+xml` can read XML, and likewise for JSON.
  const simplifiedAccept = accept.replace(SUFFIXED_TYPE, 'application/$1');
  const chosen = OFFERS[chooseOffer(simplifiedAccept, OFFERS, strictBrowsers)];
  return chosen?.essence.endsWith('xml') ? 'xml' : 'json';
}
