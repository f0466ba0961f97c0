import { encodeName, escapeText, XML_DECLARATION } from '#converters';
import {
  chooseOffer,
  ignoreRejection,
  isPromise,
  memoize,
  requireMediaType,
  resolveType,
  type HttpError,
} from '#core';
import { lowerCased, type Headers } from '../http/headers';
import { asUriReference } from '../http/public-url';
import type { RouterOptions } from '../options';
import type { Exchange } from '../request/exchange';
import { endResponse } from '../response/end-response';
import { fitProblem } from './fit-problem';

const OFFERS = [
  'application/problem+json',
  'application/json',
  'application/problem+xml',
  'application/xml',
  'text/xml',
].map(requireMediaType);

const [prefersXml, strictlyPrefersXml] = [false, true].map((strict) =>
  memoize((accept) => {
    const bySyntax = accept.replace(
      /application\/(?!problem\+|xhtml\+)[\w.-]+\+(json|xml)/gi,
      'application/$1',
    );
    return OFFERS[chooseOffer(bySyntax, OFFERS, strict)]?.essence.endsWith('xml') ?? false;
  }),
) as [(accept: string) => boolean, (accept: string) => boolean];

/** Sends an RFC 9457 problem, whatever the client accepts: negotiation never changes an error's status. */
export function sendProblem(
  exchange: Exchange,
  problem: HttpError,
  options: Pick<RouterOptions, 'messages' | 'negotiation'>,
): void {
  const headers = lowerCased(problem.headers);
  const document = documentOf(exchange, problem, options, headers);
  const { accept, format } = exchange.acceptPreference;
  const xml =
    format === undefined
      ? (options.negotiation?.strictBrowsers ? strictlyPrefersXml : prefersXml)(accept)
      : format === 'xml';
  exchange.varyOn('Accept');
  headers['content-type'] = `application/problem+${xml ? 'xml' : 'json'}; charset=utf-8`;
  headers['x-content-type-options'] = 'nosniff';
  endResponse(
    exchange,
    problem.status,
    headers,
    fitProblem(document, xml ? asXml : JSON.stringify),
  );
}

/** A problem as plain data, in the app's own words. `headers` gains its language. */
export function documentOf(
  exchange: Exchange,
  problem: HttpError,
  options: Pick<RouterOptions, 'messages' | 'negotiation'>,
  headers: Headers = {},
): Record<string, unknown> {
  const { type, title, status, code } = problem;
  const reword = rewording(exchange, options, headers);
  const own = {
    type,
    title,
    status,
    detail: reword(code, problem.message, undefined, problem.params),
    instance: asUriReference(exchange.target.split('?', 1)[0] ?? ''),
    code,
  };
  const errors = problem.errors.map((fault) => ({
    path: fault.path,
    message: reword(fault.code ?? code, fault.message, fault.path, fault.params ?? {}),
    line: fault.line,
    code: fault.code,
  }));
  // Spread twice, so that the standard members come first and can't be replaced.
  return resolveType(Object, 'response').toPlain({
    ...own,
    ...problem.extensions,
    ...own,
    ...(errors.length > 0 && { errors }),
  }) as Record<string, unknown>;
}

type Reword = (
  code: string,
  text: string,
  path: string | undefined,
  params: Readonly<Record<string, unknown>>,
) => string;

function rewording(
  exchange: Exchange,
  { messages, negotiation }: Pick<RouterOptions, 'messages' | 'negotiation'>,
  headers: Headers,
): Reword {
  if (!messages) return (_, text) => text;
  const { language } = exchange;
  return (code, text, path, params) => {
    const reworded = ignoreRejection(messages({ code, text, path, params }, language));
    if (isPromise(reworded))
      throw new TypeError('The messages hook is asynchronous, but must return its text at once.');
    // Only a language that the app says it speaks: otherwise the hook may have ignored it.
    if (reworded !== undefined && negotiation?.languages && language)
      headers['content-language'] = language;
    return reworded ?? text;
  };
}

function asXml(document: unknown): string {
  return `${XML_DECLARATION}<problem xmlns="urn:ietf:rfc:7807">${toXml(document)}</problem>`;
}

/** RFC 9457, appendix B: a list's items are `i` elements. */
function toXml(data: unknown): string {
  if (typeof data !== 'object' || data === null)
    return escapeText(String((data as string | null) ?? ''));
  const members = Array.isArray(data)
    ? data.map((item) => ['i', item] as const)
    : Object.entries(data);
  return members
    .map(([key, value]) => `<${encodeName(key)}>${toXml(value)}</${encodeName(key)}>`)
    .join('');
}
