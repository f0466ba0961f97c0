import { STATUS_CODES } from 'node:http';

/** One thing that is wrong with a request's body or parameters. */
export interface Fault {
  /** Where in the value, such as `[2].title`. Empty for the value as a whole. */
  readonly path: string;
  /** What was found and how to fix it. */
  readonly message: string;
  /** The line that an editor shows, counted from 1. */
  readonly line?: number;
  /** The stable name of this kind of fault. */
  readonly code?: string;
  /** The values in the message, for rewording it. They are not sent. */
  readonly params?: Readonly<Record<string, unknown>>;
}

/** The parts of a problem beside its status and detail. */
export interface HttpErrorOptions {
  /** The stable name of this kind of problem. By default made from the status: `not-found`. */
  readonly code?: string;
  /** A URI that identifies this kind of problem. Default `about:blank`. */
  readonly type?: string;
  /** By default the status's reason phrase. */
  readonly title?: string;
  /** The single faults, such as one for each invalid field. */
  readonly errors?: readonly Fault[];
  /** More members for the problem document. */
  readonly extensions?: Readonly<Record<string, unknown>>;
  /** Headers for the response, such as `WWW-Authenticate`. */
  readonly headers?: Readonly<Record<string, string>>;
  /** The values in the detail, for rewording it. They are not sent. */
  readonly params?: Readonly<Record<string, unknown>>;
  readonly cause?: unknown;
}

/** RFC 9110 renamed these statuses, and Node keeps the old phrases. */
const REASON_PHRASES: Record<number, string> = {
  413: 'Content Too Large',
  422: 'Unprocessable Content',
};

/**
 * Thrown to answer with an RFC 9457 problem.
 *
 * @example throw new HttpError(404, `No book has the ISBN ${isbn}.`);
 * @see `docs/errors.md`
 */
export class HttpError extends Error {
  readonly status: number;
  readonly code: string;
  readonly type: string;
  readonly title: string;
  readonly errors: readonly Fault[];
  readonly extensions: Readonly<Record<string, unknown>>;
  readonly headers: Readonly<Record<string, string>>;
  readonly params: Readonly<Record<string, unknown>>;

  constructor(status: number, detail?: string, options: HttpErrorOptions = {}) {
    if (!Number.isInteger(status) || status < 400 || status > 599) {
      throw new RangeError(`An HttpError needs a status from 400 to 599, not ${status}.`);
    }

    const phrase = REASON_PHRASES[status] ?? STATUS_CODES[status] ?? 'Error';
    super(detail ?? phrase, 'cause' in options ? { cause: options.cause } : undefined);

    this.name = new.target.name;
    this.status = status;
    this.code = options.code ?? phrase.toLowerCase().replace(/\W+/g, '-');
    this.type = options.type ?? 'about:blank';
    this.title = options.title ?? phrase;
    this.errors = options.errors ?? [];
    this.extensions = options.extensions ?? {};
    this.headers = options.headers ?? {};
    this.params = options.params ?? {};
  }
}
