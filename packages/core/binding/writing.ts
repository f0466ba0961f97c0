import type { PlainOptions } from '../declarations/body-type';
import type { Description } from '../descriptions/description';
import { ignoreRejection } from '../is-promise';
import { describeValue } from '../problems/describe-value';
import { formatPath } from '../problems/format-path';
import type { TextDialect } from '../text/text-dialect';

/** Turns a value into JSON-like data that has only what is declared. */
export type PlainWriter = (value: unknown, writing: Writing) => unknown;

/** The state of writing one value. */
export class Writing {
  private readonly openValues: unknown[] = [];
  private readonly openTypes: Description[] = [];

  readonly dialect: TextDialect | undefined;
  readonly keepBigInts: boolean;
  readonly keepDates: boolean;

  constructor({ dialect, keepBigInts = false, keepDates = false }: PlainOptions = {}) {
    this.dialect = dialect;
    this.keepBigInts = keepBigInts;
    this.keepDates = keepDates;
  }

  /** Notes that a value's parts are being written. To meet it there again as the same type would never end. */
  enter(value: unknown, type: Description): void {
    const { openValues, openTypes } = this;
    for (let at = openValues.indexOf(value); at >= 0; at = openValues.indexOf(value, at + 1)) {
      if (openTypes[at] !== type) continue;
      throw new Unwritable(
        'the value contains itself. Leave the field that leads back undeclared, or declare it with pickOf or omitOf.',
      );
    }
    openValues.push(value);
    openTypes.push(type);
  }

  leave(): void {
    this.openValues.pop();
    this.openTypes.pop();
  }

  /** Writes one part of a value. */
  under(key: string | number, write: PlainWriter, value: unknown): unknown {
    try {
      return write(value, this);
    } catch (error) {
      throw Unwritable.within(error, key);
    }
  }
}

/** Guards the writer of a type whose values can hold others. */
export function unlessCircular(type: Description, write: PlainWriter): PlainWriter {
  return (value, writing) => {
    writing.enter(value, type);
    const plain = write(value, writing);
    writing.leave();
    return plain;
  };
}

/** Thrown by a writer. Where the value stands is added on the way out, so that a sound value pays nothing for it. */
export class Unwritable extends Error {
  private readonly path: (string | number)[] = [];
  /** The nearest field that holds the value, such as `Book.title`. */
  private field: string | undefined;

  static mismatch(type: Description, value: unknown): never {
    ignoreRejection(value);
    const found = typeof value === 'string' ? 'a string' : describeValue(value);
    throw new Unwritable(`it is declared as ${type.name}, but holds ${found}.`);
  }

  static because(reason: string): never {
    throw new Unwritable(reason);
  }

  /** Gives the error back, with one more step of its place if it is one of these. */
  static within(error: unknown, key: string | number, field?: string): unknown {
    if (error instanceof Unwritable) {
      error.path.unshift(key);
      error.field ??= field;
    }
    return error;
  }

  explain(): TypeError {
    const at = this.path.length > 0 ? ` at ${formatPath(this.path)}` : '';
    return new TypeError(`Can't write ${this.field ?? 'the body'}${at}: ${this.message}`);
  }
}
