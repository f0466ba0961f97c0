import type { Description } from '../descriptions/description';
import { describeValue } from '../problems/describe-value';
import { ReadError } from '../problems/read-error';
import type { TextDialect } from '../text/text-dialect';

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
    /** Present where the data is a value that a converter built itself. It tells the parts that are valid already. */
    readonly isValidated?: (value: unknown, type: Description) => boolean,
  ) {}

  /** Fields may then go by their property names. */
  get builtByHand(): boolean {
    return this.isValidated !== undefined;
  }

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

  /** Binds one part of the data, and puts its faults under its key. */
  under(key: string | number, bind: Binder, data: unknown): unknown {
    const count = this.faults.length;
    const value = this.full ? undefined : bind(data, this);
    if (this.faults.length > count) this.nest(count, key);
    return value;
  }

  /** Puts the faults after the first `count` under a key. Paths are built on the way out, so valid data pays nothing. */
  nest(count: number, key: string | number): void {
    for (const fault of this.faults.slice(count)) fault.path.unshift(key);
  }
}

/** The error for a check that returned a promise, whose own outcome no longer matters. */
export function asynchronous(result: PromiseLike<unknown>, what: string): Error {
  result.then(undefined, () => undefined);
  return new Error(`${what} is asynchronous, but validation is synchronous. Do that check in the handler.`);
}
