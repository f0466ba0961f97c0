import { emptyFile, SAMPLE_ROWS } from '../table/header';
import type { CellFormat, Row } from '../table/row';
import type { RecordFramer } from './record-framer';
import { splitCells } from './split-cells';

/** The start of a file as one separator reads it. */
export class Candidate {
  private readonly split: Row[] = [];

  constructor(
    readonly framer: RecordFramer,
    readonly format: CellFormat,
  ) {}

  get delimiter(): string {
    return this.framer.delimiter;
  }

  /** The first row's cells, or as many as were seen before it broke. */
  get firstWidth(): number {
    return this.framer.records[0]?.width ?? (this.framer.failed ? this.framer.width : 0);
  }

  get isEmpty(): boolean {
    return this.framer.ended && !this.framer.failed && this.framer.records.length === 0;
  }

  /** How many cells each of the first rows has. */
  get widths(): number[] {
    return this.framer.records.slice(0, SAMPLE_ROWS).map(({ width }) => width);
  }

  get hasStrayQuote(): boolean {
    return this.framer.records.slice(0, SAMPLE_ROWS).some(({ strayQuote }) => strayQuote);
  }

  widthOf(index: number): number {
    return this.framer.records[index]?.width ?? 0;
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

  /** Throws why there is none. */
  firstRow(): Row {
    const row = this.row(0);
    if (row) return row;
    throw this.framer.failure ?? emptyFile();
  }

  sample(): Row[] {
    this.row(SAMPLE_ROWS - 1);
    return this.split;
  }
}
