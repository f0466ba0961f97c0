import { emptyFile, SAMPLE_ROWS } from '../table/header';
import type { CellFormat } from '../table/row';
import { isSkipped } from '../table/table-options';
import { csvCells } from './csv-cells';
import type { CsvOptions } from './csv-options';
import type { FramedRecord, RecordFramer } from './record-framer';
import { splitCells, splitQuickly, type CsvRow } from './split-cells';

/** The start of a file as one separator reads it, without the rows that `skipRow` leaves out. */
export class Candidate {
  /** How many rows `skipRow` has left out. */
  skipped = 0;
  private records: FramedRecord[] = [];
  /** The first of those, split. */
  private split: CsvRow[] = [];
  private cellFormat: CellFormat | undefined;
  /** What `skipRow` threw. It may have met cells that it never would under the file's real separator. */
  private skipFailure: { error: unknown } | undefined;

  constructor(
    readonly framer: RecordFramer,
    private readonly options: CsvOptions,
  ) {}

  get delimiter(): string {
    return this.framer.delimiter;
  }

  get format(): CellFormat {
    return (this.cellFormat ??= csvCells(this.delimiter, this.options));
  }

  /** The first row's cells, or as many as were seen before it broke. */
  get firstWidth(): number {
    return this.records[0]?.width ?? (this.framer.failed ? this.framer.width : 0);
  }

  get isEmpty(): boolean {
    return this.framer.ended && !this.framer.failed && this.records.length + this.skipped === 0;
  }

  /** How many cells each of the first rows has. */
  get widths(): number[] {
    return this.records.slice(0, SAMPLE_ROWS).map(({ width }) => width);
  }

  get hasStrayQuote(): boolean {
    return this.records.slice(0, SAMPLE_ROWS).some(({ strayQuote }) => strayQuote);
  }

  push(text: string, last: boolean): void {
    this.framer.push(text);
    if (last) this.framer.end();
    const found = this.framer.records;
    this.framer.records = [];
    if (!this.options.skipRow) {
      this.records = this.records.length === 0 ? found : this.records.concat(found);
      return;
    }
    for (const [index, row] of this.toRows(found).entries()) {
      if (this.skips(row)) {
        this.skipped++;
        continue;
      }
      this.records.push(found[index] as FramedRecord);
      this.split.push(row);
    }
  }

  widthOf(index: number): number {
    return this.records[index]?.width ?? 0;
  }

  has(index: number): boolean {
    return index < this.records.length;
  }

  /** Splits no further than needed for a file that starts with its header. */
  row(index: number): CsvRow | undefined {
    if (index >= this.split.length)
      this.split.push(
        ...this.toRows(this.records.slice(this.split.length, index === 0 ? 1 : SAMPLE_ROWS)),
      );
    return this.split[index];
  }

  /** Throws why there is none. */
  firstRow(): CsvRow {
    const row = this.row(0);
    if (row) return row;
    throw this.framer.failure ?? emptyFile();
  }

  sample(): CsvRow[] {
    this.row(SAMPLE_ROWS - 1);
    return this.split.slice(0, SAMPLE_ROWS);
  }

  /** Once this is the file's separator: the rows so far, which are then forgotten. */
  take(): CsvRow[] {
    if (this.skipFailure) throw this.skipFailure.error;
    const rest = splitQuickly(
      this.records.slice(this.split.length),
      this.delimiter,
      this.framer.quote,
    );
    const rows = this.split.length === 0 ? rest : this.split.concat(rest);
    [this.records, this.split] = [[], []];
    return rows;
  }

  private toRows(records: readonly FramedRecord[]): CsvRow[] {
    return splitCells(records, this.delimiter, this.framer.quote);
  }

  private skips(row: CsvRow): boolean {
    try {
      return isSkipped(row, this.options);
    } catch (error) {
      this.skipFailure ??= { error };
      return false;
    }
  }
}
