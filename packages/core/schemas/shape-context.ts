import type { Direction } from '../declarations/body-type';
import type { Description } from '../descriptions/description';
import type { Alternatives } from './alternatives';
import type { SchemaNode } from './schema-node';

/** What the describing of an object's fields needs of the `ShapeBuilder`. */
export interface ShapeContext {
  readonly direction: Direction;
  readonly alternatives: Alternatives;
  /** Whether every object hands its undeclared keys to the schema, and not only a loose one. */
  readonly passesUnknownKeys: boolean;
  readonly findings: Findings;
  /** Describes the values that match any of `nodes`. */
  describe(nodes: readonly SchemaNode[]): Description;
}

/** What comes to light while a shape is built. `schema-warnings.ts` makes warnings of it. */
export class Findings {
  /**
   * The read-only keys that are read all the same, since the schema refuses a body without them.
   */
  readonly requiredReadOnlyKeys = new Set<string>();
  /** Whether the shape has a value of unknown type, such as a transform's output. */
  hasUndescribedValue = false;
  /** The reasons for which some `text`, `table` or `xml` metadata is ignored. */
  readonly metadataErrors = new Set<string>();

  /**
   * Runs a function that reads metadata as an option, and records its error if it throws. Metadata
   * that is no valid option may be the app's own, so it must not fail the start-up.
   */
  tryMetadata<T>(readOption: () => T): T | undefined {
    try {
      return readOption();
    } catch (error) {
      this.metadataErrors.add((error as Error).message);
      return undefined;
    }
  }
}
