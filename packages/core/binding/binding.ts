import { MAX_FAULTS } from '#internal';
import type { BindOptions, Place } from '../declarations/body-type';
import type { Description } from '../descriptions/description';
import { isPromise } from '../is-promise';
import { describeValue } from '../problems/describe-value';
import { ReadError } from '../problems/read-error';
import type { TextDialect } from '../text/text-dialect';
import { ParseFailure } from '../text/parse-failure';
import { Budget, SIZE } from './budget';

/** Turns data into a value. Where it adds a fault to the binding, its result is not used. */
export type Binder = (data: unknown, binding: Binding) => unknown;

export type Path = (string | number)[];

export interface BindingFault {
  readonly path: Path;
  readonly code: string;
  readonly message: string;
  readonly params?: Record<string, unknown>;
  readonly line?: number;
  /** The value that a schema or a user's function refused, and may have quoted. */
  readonly data?: unknown;
  /** A converter wrote the message, about a part that it couldn't read. */
  readonly broken?: boolean;
  /** Where it stands in the source, if that was asked at once. */
  place?: Place | undefined;
}

/** The data of a write-only field. */
export interface Secret {
  readonly path: Path;
  readonly data: unknown;
}

/** What exports write where there is no value. */
const MARKS_NOTHING = /^(?:#?n\/?a|\\N|null|nil|none|nan|-{1,3}|\.|\?)$/i;

/** The state of binding one body. */
export class Binding {
  readonly faults: BindingFault[] = [];
  /** Faults that count only if the schema objects to the same value. */
  readonly deferredFaults: BindingFault[] = [];
  /** The keys that lead to the data being bound. */
  readonly path: Path = [];
  /** What no fault may quote. */
  readonly secrets: Secret[] = [];
  /** The data is what a user's code built, so a custom type's value is already its own. */
  withinInstance = false;
  /** How many parts of the data have been bound. */
  partCount = 0;

  constructor(
    readonly options: BindOptions,
    /** Present where scalars are still text. */
    readonly dialect: TextDialect | undefined,
    readonly budget = new Budget(),
    /** Present where the data is a value that a converter built itself. It tells the parts that are valid already. */
    readonly isValidated?: (value: unknown, type: Description) => boolean,
  ) {}

  /** Fields may then go by their property names. */
  get builtByHand(): boolean {
    return this.isValidated !== undefined;
  }

  get full(): boolean {
    return this.faults.length >= MAX_FAULTS;
  }

  /** Notes that `data` is not what was `expected`. */
  mismatch(
    data: unknown,
    expected: string,
    code = 'wrong-type',
    params?: Record<string, unknown>,
  ): undefined {
    if (data instanceof ReadError) {
      for (const { message, line } of data.errors) {
        this.faults.push({ path: [...this.path], code: data.code, message, line, broken: true });
      }
    } else {
      const found = describeValue(data);
      this.add(code, `Expected ${expected}, but found ${found}.`, { ...params, found, expected });
    }
    return undefined;
  }

  /** Gives what a dialect made of `data`, or notes why it made nothing. */
  accept<T>(parsed: T | ParseFailure, data: unknown): T | undefined {
    if (!(parsed instanceof ParseFailure)) return parsed;
    const { expected, code } = parsed;
    const hint =
      this.dialect && MARKS_NOTHING.test(String(data))
        ? "In a table, the converter's option nulls reads it as empty."
        : parsed.hint;
    const found = describeValue(data);
    return this.add(code, `Expected ${expected}, but found ${found}.${hint ? ` ${hint}` : ''}`, {
      found,
      expected,
    });
  }

  /** Gives what a user's function makes of a value, or notes what it throws. */
  attempt<T>(what: string, make: (data: T) => unknown, data: T): unknown {
    let value: unknown;
    try {
      value = make(data);
    } catch (error) {
      const { message } = Object(error) as Partial<Error>;
      this.faults.push({
        path: [...this.path],
        code: 'invalid',
        message: typeof message === 'string' ? message : String(error),
        data,
      });
      return undefined;
    }
    if (isPromise(value)) throw asynchronous(value, what);
    return value;
  }

  /** `below` leads on from the data being bound. */
  add(
    code: string,
    message: string,
    params?: Record<string, unknown>,
    below: Path = [],
  ): undefined {
    this.faults.push({ path: [...this.path, ...below], code, message, params });
    return undefined;
  }

  /** Binds what JSON could also hand to a schema as it is. If that fails, the schema gets the data and has the last word. */
  bindDeferringFaults(bind: Binder, data: unknown): unknown {
    const count = this.faults.length;
    const value = bind(data, this);
    if (this.faults.length === count) return value;
    const found = this.faults.splice(count);
    if (this.deferredFaults.length < MAX_FAULTS) this.deferredFaults.push(...found);
    return data;
  }

  /** Binds one part of the data. */
  under(key: string | number, bind: Binder, data: unknown): unknown {
    if (this.full) return undefined;
    this.partCount++;
    if (data !== '') this.budget.spend(SIZE.value);
    this.path.push(key);
    const value = bind(data, this);
    this.path.pop();
    return value;
  }
}

/** Keeps the data of a write-only field out of all faults. */
export function secretly(bind: Binder): Binder {
  return (data, binding) => {
    binding.secrets.push({ path: [...binding.path], data });
    return bind(data, binding);
  };
}

export function startsWith(path: Readonly<Path>, start: Readonly<Path>): boolean {
  for (let index = 0; index < start.length; index++) if (start[index] !== path[index]) return false;
  return true;
}

/** The error for a check that returned a promise, whose own outcome no longer matters. */
export function asynchronous(result: PromiseLike<unknown>, what: string): Error {
  result.then(undefined, () => undefined);
  return new Error(
    `${what} is asynchronous, but validation is synchronous. Do that check in the handler.`,
  );
}
