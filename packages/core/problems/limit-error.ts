import type { Limits } from '../limits';
import { HttpError } from './http-error';

type Refusal = readonly [status: number, code: string, message: (limit: number) => string];

const REFUSALS: Record<keyof Limits, Refusal> = {
  body: [
    413,
    'body-too-large',
    (limit) => `The body is larger than the limit of ${size(limit)}. Send less at a time.`,
  ],
  stream: [
    413,
    'stream-too-large',
    (limit) => `The streamed body is larger than the limit of ${size(limit)}. Send less at a time.`,
  ],
  record: [
    413,
    'record-too-large',
    (limit) => `A record is larger than the limit of ${size(limit)}. Shorten it.`,
  ],
  items: [
    413,
    'too-many-items',
    (limit) =>
      `The body has more objects, rows, elements or values than the limit of ${limit} items allows. Send less at a time.`,
  ],
  depth: [
    400,
    'too-deep',
    (limit) => `The nesting is deeper than the limit of ${limit} levels. Flatten the data.`,
  ],
  fields: [
    400,
    'too-many-fields',
    (limit) =>
      `There are more columns, fields or parts than the limit of ${limit}. Leave out those not needed.`,
  ],
};

/**
 * Thrown by a converter for input past one of `input.limits`.
 *
 * @example if (cells.length > input.limits.fields) throw new LimitError('fields', input.limits.fields, line);
 */
export class LimitError extends HttpError {
  constructor(name: keyof Limits, limit: number, line?: number) {
    const [status, code, describe] = REFUSALS[name];
    const message = describe(limit);
    const params = { limit };
    super(status, message, {
      code,
      params,
      errors: line ? [{ path: '', message, line, code, params }] : [],
    });
  }

  /** @internal Adds advice that holds for one format alone. */
  advising(advice: string): this {
    for (const each of [this, ...this.errors])
      Object.assign(each, { message: `${each.message} ${advice}` });
    return this;
  }
}

function size(bytes: number): string {
  const power = [3, 2, 1].find((candidate) => bytes % 1024 ** candidate === 0) ?? 0;
  return `${bytes / 1024 ** power} ${['bytes', 'KiB', 'MiB', 'GiB'][power]}`;
}
