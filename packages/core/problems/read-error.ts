import { joinSentences } from '#internal';
import { HttpError } from './http-error';

/**
 * Thrown by a converter for a body that breaks its format. The client gets a 400.
 *
 * To report a broken part together with the body's other faults, don't throw the error. Put it in
 * that part's place in the data for `fromPlain` or `fromText`.
 *
 * @example throw new ReadError('The quote is never closed. Add a " at its end.', { line: 7 });
 * @see `docs/converters.md`
 */
export class ReadError extends HttpError {
  /** @internal Set if the message ends in a `hint`, or has `params`. */
  readonly messageParts:
    | {
        readonly message: string;
        readonly hint?: string;
        readonly params?: Record<string, unknown>;
      }
    | undefined;

  constructor(
    message: string,
    options: {
      line?: number | undefined;
      code?: string;
      cause?: unknown;
      /** @internal Advice for the developer. It is appended to the message, except in an import. */
      hint?: string | undefined;
      /** @internal For the `messages` hook, where the error stands for a row or a cell. */
      params?: Record<string, unknown> | undefined;
      /** @internal */
      extensions?: Readonly<Record<string, unknown>>;
    } = {},
  ) {
    const { line, code = 'malformed-body', cause, hint, params, extensions } = options;
    const fullMessage = joinSentences(message, hint);
    const detail = line === undefined ? fullMessage : `Line ${line}: ${fullMessage}`;
    super(400, detail, {
      code,
      cause,
      extensions,
      params: { line },
      errors: [{ path: '', message: fullMessage, line, code }],
    });
    this.messageParts = hint || params ? { message, hint, params } : undefined;
  }

  /** @internal The same error with another message, and with any further advice. */
  reworded(reword: (message: string) => string, moreHint?: string): ReadError {
    const { code, extensions, errors, messageParts } = this;
    const message = reword(messageParts?.message ?? errors[0]?.message ?? this.message);
    const hint = messageParts?.hint ? joinSentences(messageParts.hint, moreHint) : moreHint;
    return new ReadError(message, { line: errors[0]?.line, code, extensions, hint });
  }
}
