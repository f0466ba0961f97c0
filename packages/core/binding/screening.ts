type Path = readonly (string | number)[];

/** A schema's issues for so many items are few enough. */
const UNSCREENED = 1000;
/** As many as there are faults in a problem. */
const ENOUGH = 100;

/**
 * Keeps a schema from listing a million issues, which it can't be told to stop at. The items of its lists and records
 * are held to its JSON Schema as they are read, and once enough don't fit, the schema is given no more of them.
 */
export class Screening {
  /** The items that the schema is expected to refuse. */
  readonly misfits: Path[] = [];
  /** The lists and records that were cut short. */
  readonly cut: Path[] = [];
  private items = 0;
  private isOff = false;

  get hasEnough(): boolean {
    return this.misfits.length >= ENOUGH;
  }

  /** Counts an item, and tells whether to look at it. */
  wantsItem(): boolean {
    return ++this.items > UNSCREENED && !this.isOff;
  }

  /** For a schema that accepts what its JSON Schema doesn't, as one that coerces does. */
  giveUp(): void {
    this.isOff = true;
    this.reset();
  }

  reset(): void {
    this.misfits.length = this.cut.length = 0;
  }
}
