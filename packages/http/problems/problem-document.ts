import { FileImport } from '#converters';
import { ignoreRejection, isPromise, resolveType, type HttpError } from '#core';
import type { Dictionary } from '#internal';
import type { ResponseHeaders } from '../headers/headers';
import { toUriReference } from '../headers/encode-url';
import type { HttpOptions, ProblemMessage } from '../options';
import type { Exchange } from '../exchange/exchange';
import { setHeaders } from '../response/end-response';

/** The body of an error response (RFC 9457), as plain data. */
export type ProblemDocument = Readonly<Dictionary>;

/** The options of an app that affect a problem's wording and format. */
export type ProblemOptions = Pick<HttpOptions, 'messages' | 'negotiation'>;

type Translate = (message: ProblemMessage) => string;

/**
 * A problem as plain data, with its messages passed through the app's `messages` hook.
 *
 * @param headers Gains a Content-Language if the hook translates any message.
 */
export function toProblemDocument(
  exchange: Exchange,
  problem: HttpError,
  options: ProblemOptions,
  headers: ResponseHeaders = {},
): ProblemDocument {
  const { type, title, status, code } = problem;
  const translate = createTranslator(exchange, options, headers);

  const detail = translate({
    code,
    text: problem.message,
    path: undefined,
    params: problem.params,
  });
  const instance = toUriReference(exchange.targetPath);
  const standardMembers = { type, title, status, detail, instance, code };

  const errors = problem.errors.map((fault) => ({
    path: fault.path,
    message: translate({
      code: fault.code ?? code,
      text: fault.message,
      path: fault.path,
      params: fault.params ?? {},
    }),
    line: fault.line,
    code: fault.code,
  }));

  // The standard members are spread twice: to come first, and so that no extension replaces them.
  const document: Dictionary = { ...standardMembers, ...problem.extensions, ...standardMembers };
  if (errors.length > 0) document.errors = errors;
  return resolveType(Object, 'response').toPlain(document) as ProblemDocument;
}

/** Has each import among a handler's arguments pass its report through the `messages` hook. */
export function translateImports(
  exchange: Exchange,
  args: readonly unknown[],
  options: ProblemOptions,
): void {
  for (const argument of args) {
    if (!(argument instanceof FileImport)) continue;

    argument.translate = (message): string => {
      const headers: ResponseHeaders = {};
      const text = createTranslator(exchange, options, headers)(message);
      if (!exchange.response.headersSent) setHeaders(exchange.response, headers);
      return text;
    };
  }
}

function createTranslator(
  exchange: Exchange,
  { messages, negotiation }: ProblemOptions,
  headers: ResponseHeaders,
): Translate {
  if (!messages) return ({ text }) => text;

  const { language } = exchange;
  return (message) => {
    const { text } = message;
    const translated = ignoreRejection(messages(message, language));
    if (isPromise(translated)) {
      throw new TypeError('The messages hook is asynchronous, but must return its text at once.');
    }

    // Unless the app lists its languages, `language` is merely the client's favourite, and the hook
    // may have ignored it.
    if (translated !== undefined && negotiation?.languages && language) {
      headers['content-language'] = language;
    }
    return translated ?? text;
  };
}
