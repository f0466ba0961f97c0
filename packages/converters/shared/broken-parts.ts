import { ReadError } from '#core/public';

/** Binding lists no more than this. */
export const MOST_FAULTS = 100;

/** Makes the errors that stand in the data for one body's broken parts. Errors are costly, so it makes no more than can be reported. */
export class BrokenParts {
  private count = 0;
  private last: ReadError | undefined;

  get full(): boolean {
    return this.count >= MOST_FAULTS;
  }

  add(message: string, line?: number): ReadError {
    if (this.full && this.last) return this.last;
    this.count++;
    return (this.last = new ReadError(message, { line }));
  }
}
