import { ReadError, type TextDialect } from '#core/public';
import { quote } from '#internal';
import type { TableSchema } from '../table/columns';
import type { Expectation, Order } from '../table/expectation';
import {
  asHeader,
  emptyFile,
  fitsOrder,
  isByLetters,
  missingColumns,
  SAMPLE_ROWS,
  searchableRows,
  startsWithRecord,
  untypedHeader,
} from '../table/header';
import { Layout } from '../table/layout';
import type { Row } from '../table/row';
import { refuseRecordsAbove } from '../table/stray-rows';
import type { Candidate } from './candidate';

const MAX_PREAMBLE_LENGTH = 10_000;

export interface Detected {
  readonly candidate: Candidate;
  readonly layout: Layout;
  /** The index of the first record among the candidate's rows. */
  readonly firstRecord: number;
}

/** Finds a file's separator and header. It sees rows, never chunks, so where those are cut makes no difference. */
export class LayoutDetector {
  private searched = 0;

  constructor(
    private readonly candidates: readonly Candidate[],
    private readonly expected: Expectation,
    /** The separator that wins where several fit. */
    private readonly preferred: string | undefined,
    private readonly dialectFor: (separator: string) => TextDialect,
  ) {}

  /** Undefined until the candidates have seen enough. */
  detect(): Detected | undefined {
    // To the other separators, a row of bare separators looks filled.
    if (this.candidates.some(({ isEmpty }) => isEmpty)) throw emptyFile();
    const { table, labelled } = this.expected;
    if (!table) return this.detectUntyped();
    for (; this.searched < searchableRows(this.expected); this.searched++) {
      if (!this.allKnow(this.searched)) return undefined;
      const found = this.headerAt(this.searched, table);
      if (found) return found;
    }
    if (labelled === 'present') throw this.explain(table);
    if (!this.allKnow(SAMPLE_ROWS - 1)) return undefined;
    const found = this.byPosition(table);
    if (found) return found;
    throw this.explain(table);
  }

  private allKnow(index: number): boolean {
    // Under a wrong separator, `skipRow` may leave out every row, and must not keep the right one waiting for ever.
    const isSampled = this.candidates.some((candidate) => candidate.has(SAMPLE_ROWS - 1));
    return this.candidates.every(
      (each) =>
        each.framer.ended || each.has(index) || (isSampled && each.skipped > MAX_PREAMBLE_LENGTH),
    );
  }

  /** Under the separator that finds the most columns in this row. */
  private headerAt(index: number, table: TableSchema): Detected | undefined {
    const fewestCells = Math.max(table.columns.filter(({ required }) => required).length, 1);
    const headers = this.candidates.flatMap((candidate) => {
      const header =
        candidate.widthOf(index) >= fewestCells &&
        asHeader(candidate.row(index) as Row, table, candidate.format);
      return header ? [{ ...header, candidate }] : [];
    });
    const [best] = headers.sort((a, b) => b.named - a.named || b.placed.length - a.placed.length);
    if (!best) return undefined;
    const { candidate, row, placed } = best;
    const layout = new Layout(this.expected, candidate.format, placed, row);
    if (index > 0)
      refuseRecordsAbove(
        candidate.sample().slice(0, index),
        row,
        layout,
        this.expected.row,
        this.dialectFor(candidate.delimiter),
      );
    return { candidate, layout, firstRecord: index + 1 };
  }

  private byPosition(table: TableSchema): Detected | undefined {
    const orders = new Map(
      this.candidates.map((candidate, rank) => [candidate, this.orderUnder(candidate, rank)]),
    );
    const misfits = (each: Candidate): number =>
      each.sample().filter((row) => !fitsOrder(row, orders.get(each) ?? [])).length;
    const candidate = this.onlyOne(
      this.candidates.filter((each) => orders.get(each)),
      misfits,
    );
    if (!candidate || !startsWithRecord(candidate.sample(), table, this.expected, candidate.format))
      return undefined;
    const order = orders.get(candidate) ?? [];
    const placed = isByLetters(order)
      ? candidate.firstRow().cells.map((_, index) => order[index])
      : order;
    return {
      candidate,
      layout: new Layout(this.expected, candidate.format, placed),
      firstRecord: 0,
    };
  }

  /** The one order of columns that the first row fits. */
  private orderUnder(candidate: Candidate, rank: number): Order | undefined {
    // Any text fits a single column under a separator that it lacks, so there only the first separator counts.
    const possible = this.expected.orders.filter(
      ({ length }) => candidate.widthOf(0) >= length && (length > 1 || rank === 0),
    );
    const first = possible.length > 0 ? candidate.row(0) : undefined;
    const fitting = possible.filter((order) => first && fitsOrder(first, order));
    return fitting.length === 1 ? fitting[0] : undefined;
  }

  /** Of the separators that fit the first row, the one that fits the rest of the sample too. */
  private onlyOne(
    candidates: readonly Candidate[],
    misfits: (candidate: Candidate) => number,
  ): Candidate | undefined {
    if (candidates.length <= 1) return candidates[0];
    const even = candidates.filter((candidate) => misfits(candidate) === 0);
    // The file will be refused, and the separator that fits best blames the right rows.
    if (even.length === 0)
      return candidates.reduce((best, each) => (misfits(each) < misfits(best) ? each : best));
    // In `1,"a;b"` the semicolon fits only by cutting through the quotes.
    const clean = even.filter(({ hasStrayQuote }) => !hasStrayQuote);
    const fitting = clean.length > 0 ? clean : even;
    const chosen =
      fitting.length === 1
        ? fitting[0]
        : fitting.find(({ delimiter }) => delimiter === this.preferred);
    if (chosen) return chosen;
    const delimiters = fitting.map(({ delimiter }) => delimiter);
    const message = `The separator could be ${delimiters.map(quote).join(' or ')}. Add a header, or a first line such as sep=${delimiters.at(-1)}`;
    throw new ReadError(message, { line: fitting[0]?.row(0)?.line, code: 'ambiguous' });
  }

  private detectUntyped(): Detected | undefined {
    if (!this.allKnow(0)) return undefined;
    const splitting = this.candidates.filter(({ firstWidth }) => firstWidth > 1);
    if (splitting.length > 1 && !this.allKnow(SAMPLE_ROWS - 1)) return undefined;
    const misfits = ({ widths, firstWidth }: Candidate): number =>
      widths.length === 0 ? Infinity : widths.filter((width) => width !== firstWidth).length;
    const candidate = (this.onlyOne(splitting, misfits) ?? this.candidates[0]) as Candidate;
    const first = candidate.firstRow();
    const header = untypedHeader(first, this.expected);
    const layout = new Layout(
      this.expected,
      candidate.format,
      first.cells.map(() => undefined),
      header,
    );
    return { candidate, layout, firstRecord: header ? 1 : 0 };
  }

  /** As its likeliest separator reads the file. */
  private explain(table: TableSchema): ReadError {
    const widest = ({ firstWidth, widths }: Candidate): number => Math.max(firstWidth, ...widths);
    const likeliest = this.candidates.reduce((best, each) =>
      widest(each) > widest(best) ? each : best,
    );
    const rows = [likeliest.firstRow(), ...likeliest.sample().slice(1)];
    return missingColumns(rows, table, this.expected, likeliest.format);
  }
}
