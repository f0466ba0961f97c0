import type { Kept } from './kept';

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
  describe(convert: (libraryOptions?: Record<string, unknown>) => unknown, kept: Kept): unknown;
}
