import { ReadError, type BodyType } from '#core/public';
import type { Column, Table } from '../shared/columns';
import { quote } from '../shared/quote';
import { SAMPLE_ROWS, type Candidate } from './candidate';
import { columnNamed } from './column-names';
import { unguard } from './formula-guard';
import { endsFilled, isDigit, Layout } from './layout';
import { countFilled, type Row } from './split-cells';

/** What is known of a file before its first byte. */
export interface Expectation {
  readonly row: BodyType;
  /** Undefined for an `Object`. */
  readonly table: Table | undefined;
  /** The orders in which the columns may stand when there is no header. */
  readonly orders: readonly (readonly (Column | undefined)[])[];
  /** RFC 4180's `header` parameter. */
  readonly labelled: 'present' | 'absent' | undefined;
  /** The converter itself writes no header. */
  readonly headerless: boolean;
  /** The separator that wins where several fit. */
  readonly preferred: string | undefined;
  readonly guarded: boolean;
}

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
  ) {}

  /** Undefined until the candidates have seen enough. */
  detect(): Detected | undefined {
    const { table, labelled } = this.expected;
    // To the other separators, a row of bare separators looks filled.
    if (this.candidates.some(({ framer }) => framer.ended && !framer.failed && framer.records.length === 0))
      throw emptyFile();
    if (!table) return this.detectUntyped();
    const searchable = labelled === 'absent' ? 0 : labelled === 'present' ? 1 : SAMPLE_ROWS;
    for (; this.searched < searchable; this.searched++) {
      if (!this.allKnow(this.searched)) return undefined;
      const found = this.headerAt(this.searched, table);
      if (found) return found;
    }
    if (labelled !== 'present' && !this.allKnow(SAMPLE_ROWS - 1)) return undefined;
    const found = labelled === 'present' ? undefined : this.byPosition(table);
    if (found) return found;
    throw this.missingColumns(table);
  }

  private allKnow(index: number): boolean {
    return this.candidates.every((candidate) => candidate.knows(index));
  }

  private headerAt(index: number, table: Table): Detected | undefined {
    const required = table.columns.filter((column) => column.required);
    const headers = this.candidates.flatMap((candidate) => {
      if ((candidate.framer.records[index]?.width ?? 0) < Math.max(required.length, 1)) return [];
      const header = candidate.row(index) as Row;
      const placed = header.cells.map((cell) => columnNamed(table, cell));
      const named = placed.filter(Boolean).length;
      return named > 0 && required.every((column) => placed.includes(column))
        ? [{ candidate, header, placed, named }]
        : [];
    });
    const [best] = headers.sort((a, b) => b.named - a.named || b.placed.length - a.placed.length);
    if (!best) return undefined;
    const { candidate, header, placed } = best;
    for (let above = 0; above < index; above++) {
      const { cells, line } = candidate.row(above) as Row;
      if (countFilled(cells) < countFilled(header.cells)) continue;
      const message = `This row stands above the header of line ${header.line}, but may be data. Move it below the header, or remove it.`;
      throw new ReadError(message, { line });
    }
    return { candidate, layout: new Layout(table, placed, header, this.expected), firstRecord: index + 1 };
  }

  private byPosition(table: Table): Detected | undefined {
    const { orders, labelled } = this.expected;
    // Any text fits a single column under a separator that it lacks, so there only the first separator counts.
    const fitting = this.candidates.flatMap((candidate, rank) => {
      const fit = orders.filter(
        (order) =>
          candidate.firstWidth >= order.length && (order.length > 1 || rank === 0) && fits(candidate.row(0), order),
      );
      const [order] = fit;
      return order && fit.length === 1 ? [{ candidate, order }] : [];
    });
    const chosen = this.onlyOne(
      fitting,
      ({ candidate, order }) => candidate.sample().filter((row) => !fits(row, order)).length,
    );
    if (!chosen || (labelled !== 'absent' && !this.startsWithRecord(chosen.candidate.sample(), table)))
      return undefined;
    return {
      candidate: chosen.candidate,
      layout: new Layout(table, chosen.order, undefined, this.expected),
      firstRecord: 0,
    };
  }

  /** Of the separators that fit the first row, the one that fits the rest of the sample too. */
  private onlyOne<T extends { candidate: Candidate }>(options: T[], misfits: (option: T) => number): T | undefined {
    if (options.length <= 1) return options[0];
    const even = options.filter((option) => misfits(option) === 0);
    // The file will be refused, and the separator that fits best blames the right rows.
    if (even.length === 0) return options.reduce((best, each) => (misfits(each) < misfits(best) ? each : best));
    // In `1,"a;b"` the semicolon fits only by cutting through the quotes.
    const clean = even.filter(({ candidate }) => !candidate.hasStrayQuote);
    const fitting = clean.length > 0 ? clean : even;
    if (fitting.length === 1) return fitting[0];
    const delimiters = fitting.map(({ candidate }) => candidate.delimiter);
    const preferred = fitting.find(({ candidate }) => candidate.delimiter === this.expected.preferred);
    if (preferred) return preferred;
    const message = `The separator could be ${delimiters.map(quote).join(' or ')}. Add a header, or a first line such as sep=${delimiters.at(-1)}`;
    throw new ReadError(message, { line: fitting[0]?.candidate.row(0)?.line, code: 'ambiguous' });
  }

  /** Whether the first row is a record, and not a header with names that we don't know. */
  private startsWithRecord(rows: Row[], table: Table): boolean {
    const [first, ...others] = rows.filter(({ cells }) => countFilled(cells) > 0);
    const hasDigit = ({ cells }: Row): boolean => cells.some((cell) => isDigit(unguard(cell, false)));
    if (!first) return false;
    if (hasDigit(first)) return true;
    if (!this.expected.headerless || (others.length > 0 && others.every(hasDigit))) return false;
    return !first.cells.some((cell) => columnNamed(table, cell));
  }

  private detectUntyped(): Detected | undefined {
    if (!this.allKnow(0)) return undefined;
    const splitting = this.candidates.filter(({ firstWidth }) => firstWidth > 1).map((candidate) => ({ candidate }));
    if (splitting.length > 1 && !this.allKnow(SAMPLE_ROWS - 1)) return undefined;
    const misfits = ({ candidate: { framer, firstWidth } }: { candidate: Candidate }): number =>
      framer.records.length === 0
        ? Infinity
        : framer.records.slice(0, SAMPLE_ROWS).filter(({ width }) => width !== firstWidth).length;
    const candidate = (this.onlyOne(splitting, misfits)?.candidate ?? this.candidates[0]) as Candidate;
    const first = firstRow(candidate);
    const { labelled, headerless } = this.expected;
    const header = labelled === 'absent' || (headerless && !labelled) ? undefined : first;
    if (header && countFilled(header.cells) === 0) throw emptyFile();
    const layout = new Layout(
      undefined,
      first.cells.map(() => undefined),
      header,
      this.expected,
    );
    return { candidate, layout, firstRecord: header ? 1 : 0 };
  }

  /** Explains the file as its likeliest separator reads it, by the row that comes closest to a header. */
  private missingColumns(table: Table): ReadError {
    const widest = (candidate: Candidate): number =>
      Math.max(candidate.firstWidth, ...candidate.framer.records.slice(0, SAMPLE_ROWS).map(({ width }) => width));
    const likeliest = this.candidates.reduce((best, each) => (widest(each) > widest(best) ? each : best));
    const first = firstRow(likeliest);
    const rows = this.expected.labelled ? [first] : likeliest.sample();
    if (rows.every(({ cells }) => countFilled(cells) === 0)) return emptyFile();
    const namedIn = ({ cells }: Row): (Column | undefined)[] =>
      cells.map((cell) => columnNamed(table, cell)).filter(Boolean);
    const closest = rows.reduce((best, row) => (namedIn(row).length > namedIn(best).length ? row : best));
    const required = table.columns.filter((column) => column.required && !namedIn(closest).includes(column));
    const list = (columns: readonly Column[]): string => columns.map(({ name }) => quote(name)).join(', ');
    const found = closest.cells.slice(0, 12).map(quote).join(', ');
    const message =
      this.expected.labelled === 'absent'
        ? `With header=absent, a row needs the ${table.columns.length} columns ${list(table.columns)}, but this one has ${found}.`
        : `No header names ${required.length > 0 ? `the required ${list(required)}` : `any of ${list(table.columns)}`}: this row has ${found}. Start the file with a row of column names.`;
    return new ReadError(message, { line: closest.line, code: 'missing-columns' });
  }
}

function fits(row: Row | undefined, order: readonly (Column | undefined)[]): boolean {
  if (!row || row.cells.length < order.length) return false;
  return (
    row.cells.length === order.length ||
    (endsFilled(order, order.length) && countFilled(row.cells.slice(order.length)) === 0)
  );
}

function firstRow(candidate: Candidate): Row {
  const row = candidate.row(0);
  if (row) return row;
  throw candidate.framer.failure ?? emptyFile();
}

function emptyFile(): ReadError {
  return new ReadError('The file is empty: it has no filled cell. For an empty list, send the header alone.', {
    line: 1,
    code: 'empty-file',
  });
}
