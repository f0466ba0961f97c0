// To bind is to turn a converter's data into a validated value of the declared type.
import { joinSentences, MAX_FAULTS } from '#internal';
import type { BindOptions, Place } from '../declarations/body-type';
import type { Description } from '../descriptions/description';
import { isPromise } from '../is-promise';
import { describeValue } from '../problems/describe-value';
import { ReadError } from '../problems/read-error';
import { ParseFailure } from '../text/parse-failure';
import type { TextDialect } from '../text/text-dialect';
import { Budget, SIZE } from './budget';

/** Turns data into a value. If it adds a fault to the binding, its result is not used. */
export type Binder = (data: unknown, binding: Binding) => unknown;

/** The keys and indexes that lead from the body to a value, such as `[2, 'title']`. */
export type Path = (string | number)[];

/** One thing that is wrong with a body. */
export interface BindingFault {
  readonly path: Path;
  readonly code: string;
  /** For the person who filled in the body, so it names no option. */
  readonly message: string;
  /** For the developer: the option that would have the value read. */
  readonly hint?: string | undefined;
  readonly params?: Record<string, unknown>;
  readonly line?: number;
  /** The value that a schema or a user's function refused. The message may quote it. */
  readonly data?: unknown;
  /** The fault comes from a `ReadError`, which a converter put in place of an unreadable value. */
  readonly isReadError?: boolean;
  /** The value's line or cell, if it was looked up while the converter still had the source. */
  place?: Place | undefined;
}

/** The data of a write-only field, which no fault may quote. */
export interface Secret {
  readonly path: Path;
  readonly data: unknown;
}

/** A copy, since compiled code reads an import through a getter, which slows binding by a third. */
const FAULT_LIMIT = MAX_FAULTS;

/** What spreadsheets and databases export for a missing value: `N/A`, `\N`, `null`, `-`. */
const NULL_MARKER = /^(?:#?n\/?a|\\N|null|nil|none|nan|-{1,3}|\.|\?|0000-00-00(?: 00:00:00)?)$/i;
const NULL_MARKER_HINT = "In a table, the converter's option nulls reads it as empty.";

/** The state of binding one body. Every binder gets it, and adds the faults that it finds. */
export class Binding {
  readonly faults: BindingFault[] = [];
  /** Faults that are reported only if the schema refuses the same value. */
  readonly deferredFaults: BindingFault[] = [];
  /** The path of the data that is being bound. */
  readonly path: Path = [];
  readonly secrets: Secret[] = [];
  /**
   * The data being bound is inside a value that a user's code built: a model's instance, or the
   * result of `text.parse`. A custom type finds its own value there, and not its wire value.
   */
  isInUserValue = false;
  /** How many field values and items have been bound so far. */
  childCount = 0;

  constructor(
    readonly options: BindOptions,
    /** How to parse numbers, booleans and dates. Set only for a text format, such as CSV. */
    readonly dialect: TextDialect | undefined,
    readonly budget = new Budget(),
    /**
     * Set only while the result of a user's converter is validated. Tells whether a value in it
     * came from `fromPlain` or `fromText`, and so is valid already.
     */
    readonly isValidated?: (value: unknown, type: Description) => boolean,
  ) {}

  /** The data is the result of a user's converter, so its keys may be property names. */
  get isConverterResult(): boolean {
    return this.isValidated !== undefined;
  }

  /** The source text of the data being bound, if it came from JSON. */
  get jsonText(): string | undefined {
    return this.options.jsonText?.(this.path);
  }

  /** As `jsonText`, for a decimal, which is given its source in a form too. */
  get decimalText(): string | undefined {
    return this.jsonText ?? this.options.decimalText?.(this.path);
  }

  /** No more faults would be reported, so binding can stop. */
  get hasMaxFaults(): boolean {
    return this.faults.length >= FAULT_LIMIT;
  }

  /** Binds a field's value or a list's item, with `key` added to the path. */
  bindChild(key: string | number, bind: Binder, data: unknown): unknown {
    if (this.hasMaxFaults) return undefined;

    this.childCount++;
    // Empty text takes no room of its own.
    if (data !== '') this.budget.spend(SIZE.value);

    this.path.push(key);
    const value = bind(data, this);
    this.path.pop();
    return value;
  }

  /**
   * Binds a value for a schema that might accept the data as it is, such as a date's string in
   * JSON. If binding fails, this returns the data unchanged, and the schema decides.
   */
  bindDeferringFaults(bind: Binder, data: unknown): unknown {
    const faultsBefore = this.faults.length;
    const value = bind(data, this);
    if (this.faults.length === faultsBefore) return value;

    const newFaults = this.faults.splice(faultsBefore);
    if (this.deferredFaults.length < FAULT_LIMIT) this.deferredFaults.push(...newFaults);
    return data;
  }

  /** Adds a fault about the data being bound, or about the value at `subpath` inside it. */
  add(
    code: string,
    message: string,
    params?: Record<string, unknown>,
    subpath: Path = [],
  ): undefined {
    this.faults.push({ path: [...this.path, ...subpath], code, message, params });
    return undefined;
  }

  /** Adds the fault "Expected …, but found …". If `data` is a `ReadError`, adds that instead. */
  mismatch(
    data: unknown,
    expected: string,
    code = 'wrong-type',
    params?: Record<string, unknown>,
  ): undefined {
    if (data instanceof ReadError) {
      const { code, messageParts } = data;
      for (const { message, line } of data.errors) {
        const path = [...this.path];
        this.faults.push({ path, code, message, ...messageParts, line, isReadError: true });
      }
      return undefined;
    }

    const found = describeValue(data);
    const message = `Expected ${expected}, but found ${found}.`;
    return this.add(code, message, { ...params, found, expected });
  }

  /** Returns the result of parsing `data`. If parsing failed, adds the fault instead. */
  checkParsed<T>(parsed: T | ParseFailure, data: unknown): T | undefined {
    if (!(parsed instanceof ParseFailure)) return parsed;

    const { expected, code, remedy } = parsed;
    const isNullMarker = this.dialect !== undefined && NULL_MARKER.test(String(data));
    const hint = isNullMarker ? NULL_MARKER_HINT : parsed.hint;
    const found = describeValue(data);
    const finding = `Expected ${expected}, but found ${found}.`;
    const message = joinSentences(finding, remedy);
    this.faults.push({ path: [...this.path], code, message, hint, params: { found, expected } });
    return undefined;
  }

  /** Returns `convert(data)`. What it throws becomes a fault. It must not be asynchronous. */
  callUserFunction<T>(functionName: string, convert: (data: T) => unknown, data: T): unknown {
    let value: unknown;
    try {
      value = convert(data);
    } catch (error) {
      this.faults.push({ path: [...this.path], code: 'invalid', message: messageOf(error), data });
      return undefined;
    }

    if (isPromise(value)) refuseAsync(value, functionName);
    return value;
  }
}

/** For a write-only field: records its data, so that the `Redactor` keeps it out of all faults. */
export function withSecretTracking(bind: Binder): Binder {
  return (data, binding) => {
    binding.secrets.push({ path: [...binding.path], data });
    return bind(data, binding);
  };
}

export function startsWith(path: Readonly<Path>, prefix: Readonly<Path>): boolean {
  for (let index = 0; index < prefix.length; index++) {
    if (prefix[index] !== path[index]) return false;
  }
  return true;
}

/** Throws the error for a schema or a user's function that returned a promise. */
export function refuseAsync(promise: PromiseLike<unknown>, functionName: string): never {
  // Nothing awaits the promise, and an unhandled rejection would end the process.
  promise.then(undefined, () => undefined);
  throw new Error(
    `${functionName} is asynchronous, but validation is synchronous. Do that check in the handler.`,
  );
}

function messageOf(thrown: unknown): string {
  const { message } = Object(thrown) as Partial<Error>;
  return typeof message === 'string' ? message : String(thrown);
}
