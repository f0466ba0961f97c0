import { ReadError, type Limits } from '#core/public';
import { ItemCount } from './item-count';

/** Binding lists no more than this. */
const MOST_FAULTS = 100;

/** Makes the errors that stand in the data for one body's broken parts. Errors are costly, so it makes no more than can be reported. */
export class BrokenParts {
  /** The same body's items, for a part that holds JSON. */
  readonly items: ItemCount;
  private count = 0;
  private last: ReadError | undefined;

  constructor(limits?: Limits) {
    this.items = new ItemCount(limits);
  }

  get full(): boolean {
    return this.count >= MOST_FAULTS;
  }

  add(message: string, line?: number): ReadError {
    if (this.full && this.last) return this.last;
    this.count++;
    return (this.last = new ReadError(message, { line }));
  }
}
