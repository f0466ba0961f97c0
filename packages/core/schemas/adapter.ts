/** What is particular to one schema library. */
export interface Adapter {
  /** What to do about one of its schemas that offers no JSON Schema. */
  readonly remedy: string;
  /** Its objects leave unknown keys out by themselves, so they may be given all the data. */
  readonly dropsUnknownKeys: boolean;
  /**
   * Gives the JSON Schema, with a `nativeNode` for what that has no word for.
   *
   * @param convert Asks the schema for it, with the library's own options.
   */
  describe(
    convert: (libraryOptions?: Record<string, unknown>) => unknown,
    kept: Placeholders,
  ): unknown;
}

const MARK = 'x-kept';

/** A JSON Schema passes through JSON, in a library and here. This keeps what would be lost on the way, such as `text.parse`. */
export class Placeholders {
  private readonly values: unknown[] = [];

  /** Gives what stands for the value until `restore` sees it. */
  keep<T>(value: T): T {
    return { [MARK]: this.values.push(value) - 1 } as T;
  }

  /** For `JSON.stringify`. A default or a bound may be a BigInt. */
  replace(value: unknown): unknown {
    return typeof value === 'function'
      ? this.keep(value)
      : typeof value === 'bigint'
        ? value.toString()
        : value;
  }

  restore(value: unknown): unknown {
    return typeof value === 'object' && value !== null && MARK in value
      ? this.values[value[MARK] as number]
      : value;
  }
}
