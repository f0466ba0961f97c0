import { describeValue } from '../problems/describe-value';
import { ReadError } from '../problems/read-error';
import type { TextDialect } from '../text/text-dialect';
import type { BodyField } from '../types/body-type';

/** Turns data into a value. Where it adds a fault to the binding, its result is not used. */
export type Binder = (data: unknown, binding: Binding) => unknown;

export interface FoundFault {
  readonly path: (string | number)[];
  readonly code: string;
  readonly message: string;
  readonly params?: Record<string, unknown>;
  readonly line?: number;
}

export const MOST_FAULTS = 100;

/** The state of binding one body. */
export class Binding {
  readonly faults: FoundFault[] = [];

  constructor(
    /** Present where scalars are still text. */
    readonly dialect: TextDialect | undefined,
    /** The data is a value that a converter built itself, so fields go by their property names. */
    readonly builtByHand = false,
  ) {}

  get full(): boolean {
    return this.faults.length >= MOST_FAULTS;
  }

  /** Notes that `data` is not what was `expected`. */
  mismatch(data: unknown, expected: string, code = 'wrong-type', params?: Record<string, unknown>): undefined {
    if (data instanceof ReadError) {
      for (const { message, line } of data.errors) this.faults.push({ path: [], code: data.code, message, line });
    } else {
      const found = describeValue(data);
      this.add(code, `Expected ${expected}, but found ${found}.`, { ...params, found, expected });
    }
    return undefined;
  }

  add(code: string, message: string, params?: Record<string, unknown>, path: (string | number)[] = []): undefined {
    this.faults.push({ path, code, message, params });
    return undefined;
  }

  /** Puts the faults after the first `count` under a key. Paths are built on the way out, so valid data pays nothing. */
  nest(count: number, key: string | number): void {
    for (const fault of this.faults.slice(count)) fault.path.unshift(key);
  }
}

/** In a text format, a value other than a string is left out by leaving it blank. */
export function unlessBlank(data: unknown, field: BodyField, binding: Binding): unknown {
  if (binding.dialect === undefined || typeof data !== 'string') return data;
  const { kind, constraints } = field.type;
  const isText = kind === 'string' ? constraints.format === undefined : kind === 'any' || kind === 'bytes';
  if (isText || data.trim() !== '') return data;
  return field.nullable && !field.optional ? null : undefined;
}

/** The error for a check that returned a promise, whose own outcome no longer matters. */
export function asynchronous(result: PromiseLike<unknown>, what: string): Error {
  result.then(undefined, () => undefined);
  return new Error(`${what} is asynchronous, but validation is synchronous. Do that check in the handler.`);
}
