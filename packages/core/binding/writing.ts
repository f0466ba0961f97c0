import type { Description } from '../descriptions/description';
import { describeValue } from '../problems/describe-value';

/** Turns a value into JSON-like data that has only what is declared. */
export type PlainWriter = (value: unknown) => unknown;

/** Thrown by a writer. Where the value stands is added on the way out, so that a sound value pays nothing for it. */
export class Unwritable extends Error {
  /** The nearest field that holds the value, such as `Book.title`. */
  private field: string | undefined;
  private levels = 0;

  static mismatch(type: Description, value: unknown): never {
    const found = typeof value === 'string' ? 'a string' : describeValue(value);
    throw new Unwritable(`it is declared as ${type.name}, but holds ${found}.`);
  }

  /** Gives the error back, with one more step of its place if it is one of these. */
  static within(error: unknown, field?: string): unknown {
    if (!(error instanceof Unwritable) || error.field !== undefined) return error;
    if (field === undefined) error.levels++;
    else error.field = field;
    return error;
  }

  explain(): TypeError {
    return new TypeError(
      `Can't write ${'an item of '.repeat(this.levels)}${this.field ?? 'the body'}: ${this.message}`,
    );
  }
}
