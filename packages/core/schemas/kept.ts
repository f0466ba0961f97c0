const MARK = 'x-kept';

/** A JSON Schema passes through JSON, in a library and here. This keeps what would be lost on the way, such as `text.parse`. */
export class Kept {
  private readonly values: unknown[] = [];

  /** Gives what stands for the value until `restore` sees it. */
  keep<T>(value: T): T {
    return { [MARK]: this.values.push(value) - 1 } as T;
  }

  /** For `JSON.stringify`. A default or a bound may be a BigInt. */
  replace(value: unknown): unknown {
    return typeof value === 'function' ? this.keep(value) : typeof value === 'bigint' ? value.toString() : value;
  }

  restore(value: unknown): unknown {
    return typeof value === 'object' && value !== null && MARK in value ? this.values[value[MARK] as number] : value;
  }
}
