import type { RecordFramer } from './record-framer';
import { splitCells, type Row } from './split-cells';

/** How far down a header is looked for. */
export const SAMPLE_ROWS = 20;

/** The start of a file as one separator reads it. */
export class Candidate {
  private readonly split: Row[] = [];

  constructor(readonly framer: RecordFramer) {}

  get delimiter(): string {
    return this.framer.delimiter;
  }

  /** The first row's cells, or as many as were seen before it broke. */
  get firstWidth(): number {
    return this.framer.records[0]?.width ?? (this.framer.failed ? this.framer.width : 0);
  }

  get hasStrayQuote(): boolean {
    return this.framer.records.slice(0, SAMPLE_ROWS).some(({ strayQuote }) => strayQuote);
  }

  /** Whether it is known by now if the row exists. */
  knows(index: number): boolean {
    return this.framer.ended || index < this.framer.records.length;
  }

  /** Splits no further than needed for a file that starts with its header. */
  row(index: number): Row | undefined {
    if (index >= this.split.length) {
      const records = this.framer.records.slice(this.split.length, index === 0 ? 1 : SAMPLE_ROWS);
      this.split.push(...splitCells(records, this.delimiter));
    }
    return this.split[index];
  }

  sample(): Row[] {
    this.row(SAMPLE_ROWS - 1);
    return this.split;
  }
}
