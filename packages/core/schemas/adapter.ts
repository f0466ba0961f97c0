import type { StandardSchemaV1 } from '@standard-schema/spec';

/** What is particular to one schema library. */
export interface Adapter {
  /** What to do about one of its schemas that offers no JSON Schema. */
  readonly remedy: string;
  /** Its objects leave unknown keys out by themselves, so they may be given all the data. */
  readonly dropsUnknownKeys: boolean;
  /**
   * The options with which it describes what JSON Schema has no word for, by `nativeNode`.
   *
   * @param handOver Takes a schema that the library leaves out of its description, and gives the index for `INNER`.
   */
  libraryOptions(handOver: (inner: StandardSchemaV1) => number): Record<string, unknown> | undefined;
}
