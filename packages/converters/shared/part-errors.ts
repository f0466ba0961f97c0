import { ReadError, type Limits } from '#core/public';
import { MAX_FAULTS } from '#internal';
import { ItemCounter } from './item-counter';

/** Makes the errors that stand in the data for one body's broken parts. Errors are costly, so it makes no more than can be reported. */
export class PartErrors {
  /** The same body's items, for a part that holds JSON. */
  readonly items: ItemCounter;
  private count = 0;
  private last: ReadError | undefined;

  constructor(limits?: Limits) {
    this.items = new ItemCounter(limits);
  }

  get full(): boolean {
    return this.count >= MAX_FAULTS;
  }

  add(message: string, line?: number): ReadError {
    if (this.full && this.last) return this.last;
    this.count++;
    return (this.last = new ReadError(message, { line }));
  }
}
