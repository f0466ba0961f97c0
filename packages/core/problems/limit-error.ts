import type { Limits } from '../limits';
import { HttpError } from './http-error';

interface LimitProblem {
  readonly status: number;
  readonly code: string;
  readonly describe: (limit: number) => string;
}

const LIMIT_PROBLEMS: Record<keyof Limits, LimitProblem> = {
  body: {
    status: 413,
    code: 'body-too-large',
    describe: (limit) =>
      `The body is larger than the limit of ${formatSize(limit)}. Send less at a time.`,
  },
  stream: {
    status: 413,
    code: 'stream-too-large',
    describe: (limit) =>
      `The streamed body is larger than the limit of ${formatSize(limit)}. Send less at a time.`,
  },
  record: {
    status: 413,
    code: 'record-too-large',
    describe: (limit) => `A record is larger than the limit of ${formatSize(limit)}. Shorten it.`,
  },
  items: {
    status: 413,
    code: 'too-many-items',
    describe: (limit) =>
      'The body has more objects, rows, elements or values than the limit of ' +
      `${limit} items allows. Send less at a time.`,
  },
  depth: {
    status: 400,
    code: 'too-deep',
    describe: (limit) =>
      `The nesting is deeper than the limit of ${limit} levels. Flatten the data.`,
  },
  fields: {
    status: 400,
    code: 'too-many-fields',
    describe: (limit) =>
      `There are more columns, fields or parts than the limit of ${limit}. ` +
      'Leave out those not needed.',
  },
};

/**
 * Thrown by a converter for input past one of `input.limits`.
 *
 * @example
 * const { fields } = input.limits;
 * if (cells.length > fields) throw new LimitError('fields', fields, line);
 * @see `docs/converters.md`
 */
export class LimitError extends HttpError {
  constructor(name: keyof Limits, limit: number, line?: number) {
    const { status, code, describe } = LIMIT_PROBLEMS[name];
    const message = describe(limit);
    const params = { limit };
    const errors = line ? [{ path: '', message, line, code, params }] : [];
    super(status, message, { code, params, errors });
  }

  /** @internal Appends advice that holds for one format alone, to the detail and to each fault. */
  withAdvice(advice: string): this {
    this.message = `${this.message} ${advice}`;
    for (const fault of this.errors) {
      Object.assign(fault, { message: `${fault.message} ${advice}` });
    }
    return this;
  }
}

const KIB = 1024;
const MIB = 1024 * KIB;
const GIB = 1024 * MIB;

/** A size in the largest unit that divides it evenly: `10 MiB`, `1500 bytes`. */
function formatSize(bytes: number): string {
  if (bytes % GIB === 0) return `${bytes / GIB} GiB`;
  if (bytes % MIB === 0) return `${bytes / MIB} MiB`;
  if (bytes % KIB === 0) return `${bytes / KIB} KiB`;
  return `${bytes} bytes`;
}
