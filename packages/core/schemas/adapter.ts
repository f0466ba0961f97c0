import { isObject } from '#internal';

/** What is particular to one schema library. */
export interface Adapter {
  /** Ends the error for a schema that offers no JSON Schema, by saying what to do about it. */
  readonly remedy: string;
  /** Whether the library's objects drop unknown keys by default, so that conneg need not. */
  readonly dropsUnknownKeys: boolean;
  /**
   * Gives a schema's JSON Schema, with a `nativeNode` for each type that JSON lacks, such as Date.
   *
   * @param convert Calls the library's own conversion, with options that only that library knows.
   */
  toJsonSchema(
    convert: (libraryOptions?: Record<string, unknown>) => unknown,
    placeholders: Placeholders,
  ): unknown;
}

const PLACEHOLDER_KEY = 'x-kept';

/**
 * Carries values that JSON can't hold, such as the function `text.parse`, through `JSON.stringify`
 * and `JSON.parse`. Both the libraries and `loadJsonSchema` copy a JSON Schema that way.
 */
export class Placeholders {
  private readonly values: unknown[] = [];

  /** Gives a placeholder to use in place of the value, such as `{ 'x-kept': 0 }`. */
  create<T>(value: T): T {
    const index = this.values.length;
    this.values.push(value);
    return { [PLACEHOLDER_KEY]: index } as T;
  }

  /** The replacer for `JSON.stringify`. */
  replace(value: unknown): unknown {
    if (typeof value === 'function') return this.create(value);
    // A default or a bound may be a BigInt, for which `JSON.stringify` would throw.
    if (typeof value === 'bigint') return value.toString();
    return value;
  }

  /** The reviver for `JSON.parse`, which turns each placeholder back into its value. */
  revive(value: unknown): unknown {
    const isPlaceholder = isObject(value) && PLACEHOLDER_KEY in value;
    return isPlaceholder ? this.values[value[PLACEHOLDER_KEY] as number] : value;
  }
}
