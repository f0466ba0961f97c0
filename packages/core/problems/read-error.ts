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
  constructor(
    message: string,
    options: { line?: number | undefined; code?: string; cause?: unknown } = {},
  ) {
    const { line, code = 'malformed-body', cause } = options;
    const detail = line === undefined ? message : `Line ${line}: ${message}`;
    super(400, detail, {
      code,
      cause,
      params: { line },
      errors: [{ path: '', message, line, code }],
    });
  }
}
