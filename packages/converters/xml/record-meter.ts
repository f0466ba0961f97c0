import { LimitError } from '#core/public';
import { isLargerThan } from '../shared/record-size';

/**
 * Holds one record at a time to the `record` limit. In streamed XML, a record is a child of the
 * root. It may span several fragments, so its size is added up as they are cut.
 */
export class RecordMeter {
  private line = 0;
  private bytesInEarlierFragments = 0;
  /** Where the record starts in the text of the current fragment. */
  private start = 0;

  constructor(private readonly maxBytes: number) {}

  startRecord(offset: number, line: number): void {
    this.line = line;
    this.bytesInEarlierFragments = 0;
    this.start = offset;
  }

  /** Throws if the record, up to the offset `end`, is over the limit. */
  check(text: string, end: number): void {
    const remainingBytes = this.maxBytes - this.bytesInEarlierFragments;
    if (isLargerThan(text.slice(this.start, end), remainingBytes)) {
      throw new LimitError('record', this.maxBytes, this.line);
    }
  }

  /** Counts the record up to the fragment's `end`. It goes on at the start of the next fragment. */
  endFragment(text: string, end: number): void {
    this.bytesInEarlierFragments += Buffer.byteLength(text.slice(this.start, end));
    this.start = 0;
  }
}
