import { ReadError, type Limits } from '#core/public';
import { MAX_FAULTS } from '#internal';
import { ItemCounter } from './item-counter';

/** What is wrong with a part, and the option that would have it read, if there is one. */
export interface PartFault {
  readonly message: string;
  readonly hint?: string | undefined;
  /** Tells a row's faults apart for the `messages` hook, since they share a code. */
  readonly reason?: string;
}

/**
 * Makes the errors for one body's broken parts, such as cells or form fields. Each error takes its
 * part's place in the data, so that binding reports it together with the other faults.
 */
export class PartErrors {
  /** Counts the same body's items, for the parts that hold JSON. */
  readonly itemCounter: ItemCounter;
  private count = 0;
  private lastError: ReadError | undefined;

  constructor(limits?: Limits) {
    this.itemCounter = new ItemCounter(limits);
  }

  /** Whether there are as many errors as a problem can list. */
  get full(): boolean {
    return this.count >= MAX_FAULTS;
  }

  add(fault: string | PartFault, line?: number): ReadError {
    // An Error is costly to make, and one past the limit is never reported.
    if (this.full && this.lastError) return this.lastError;

    this.count++;
    const { message, hint, reason }: PartFault =
      typeof fault === 'string' ? { message: fault } : fault;
    this.lastError = new ReadError(message, {
      line,
      hint,
      params: reason ? { reason } : undefined,
    });
    return this.lastError;
  }
}
