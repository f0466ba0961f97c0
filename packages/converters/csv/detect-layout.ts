import { ReadError, type TextDialect } from '#core/public';
import { groupBy, quote } from '#internal';
import { fitsOrder, hasOnlyFixedPositions, type ColumnOrder } from '../table/column-order';
import type { TableSchema } from '../table/columns';
import {
  detectUntypedTable,
  refuseRecordsAboveHeader,
  type DetectedTable,
} from '../table/detected-table';
import {
  columnsNamedIn,
  emptyFileError,
  headerSearchDepth,
  matchHeader,
  missingColumnsError,
  SAMPLE_SIZE,
  startsWithRecord,
  type HeaderMatch,
} from '../table/header';
import { Layout } from '../table/layout';
import type { Row } from '../table/row';
import type { TableSpec } from '../table/table-spec';
import type { RowParser } from './row-parser';
import { endsEachRecord } from './trailing-separator';

/** Detection stops waiting for a parser once `skipRow` has left out this many of its rows. */
const MAX_SKIPPED_ROWS = 10_000;

export interface DetectedCsv extends DetectedTable {
  /** The parser that has the file's delimiter. */
  readonly parser: RowParser;
}

/**
 * Finds a file's delimiter and header, by comparing what each parser makes of the first rows. It
 * looks only at whole rows, so the result doesn't depend on where the chunks were cut.
 */
export class LayoutDetector {
  /** The row to try as the header next. It is remembered from one call of `detect` to the next. */
  private nextRowIndex = 0;

  constructor(
    /** One for each possible delimiter. The first has the preferred one, or else the comma. */
    private readonly parsers: readonly RowParser[],
    private readonly spec: TableSpec,
    /** The delimiter that wins where several fit. */
    private readonly preferredDelimiter: string | undefined,
    private readonly createDialect: (delimiter: string) => TextDialect,
  ) {}

  /** Undefined until the parsers have seen enough rows. Throws if the file has no usable table. */
  detect(): DetectedCsv | undefined {
    // One empty parser is enough: `;;;` is blank, though the comma's parser sees a filled cell.
    if (this.parsers.some(({ isEmpty }) => isEmpty)) throw emptyFileError();

    const { schema, headerParameter } = this.spec;
    if (!schema) return this.detectUntyped();

    while (this.nextRowIndex < headerSearchDepth(this.spec)) {
      if (!this.haveAllReached(this.nextRowIndex)) return undefined;
      const withHeader = this.detectHeaderAt(this.nextRowIndex, schema);
      if (withHeader) return withHeader;
      this.nextRowIndex++;
    }
    if (headerParameter === 'present') throw this.noTableError(schema);

    if (!this.haveAllReached(SAMPLE_SIZE - 1)) return undefined;
    const withoutHeader =
      this.detectWithoutHeader(schema) ?? this.detectWithTrailingSeparator(schema);
    if (!withoutHeader) throw this.noTableError(schema);
    return withoutHeader;
  }

  /** Whether every parser has the row at this index, or is not worth waiting for. */
  private haveAllReached(rowIndex: number): boolean {
    const anyHasFullSample = this.parsers.some((parser) => parser.hasRow(SAMPLE_SIZE - 1));

    return this.parsers.every((parser) => {
      // With a wrong delimiter, `skipRow` may leave out every row of the file.
      const isStuck = anyHasFullSample && parser.skippedCount > MAX_SKIPPED_ROWS;
      return parser.ended || parser.hasRow(rowIndex) || isStuck;
    });
  }

  /** Tries one row as the header. The delimiter with which it names the most columns wins. */
  private detectHeaderAt(rowIndex: number, schema: TableSchema): DetectedCsv | undefined {
    const requiredCount = schema.columns.filter(({ required }) => required).length;
    const minWidth = Math.max(requiredCount, 1);

    const matches = this.parsers.flatMap((parser) => {
      if (parser.widthAt(rowIndex) < minWidth) return [];
      const match = matchHeader(parser.rowAt(rowIndex) as Row, schema, parser.format);
      return match ? [{ ...match, parser }] : [];
    });
    const [best] = matches.sort(compareHeaderMatches);
    if (!best) return undefined;

    const { parser, row: header, columnOrder } = best;
    const layout = new Layout(this.spec, parser.format, columnOrder, header);
    if (rowIndex > 0) {
      const rowsAbove = parser.sample().slice(0, rowIndex);
      refuseRecordsAboveHeader(rowsAbove, header, layout, this.createDialect(parser.delimiter));
    }
    return { parser, layout, firstRecordIndex: rowIndex + 1 };
  }

  /** With no header, the delimiter is the one that gives each row a cell for each column. */
  private detectWithoutHeader(schema: TableSchema): DetectedCsv | undefined {
    const orders = new Map<RowParser, ColumnOrder>();
    for (const parser of this.parsers) {
      const order = this.findColumnOrder(parser);
      if (order) orders.set(parser, order);
    }

    const orderOf = (parser: RowParser): ColumnOrder => orders.get(parser) ?? [];
    const countBadRows = (parser: RowParser): number =>
      parser.sample().filter((row) => !fitsOrder(row, orderOf(parser))).length;

    const parser = this.chooseParser([...orders.keys()], countBadRows);
    if (!parser) return undefined;
    if (!startsWithRecord(parser.sample(), schema, this.spec, parser.format)) return undefined;

    // Where every column has a fixed position, the first row sets the table's width.
    const order = orderOf(parser);
    const columnOrder = hasOnlyFixedPositions(order)
      ? parser.requireFirstRow().cells.map((_, position) => order[position])
      : order;
    const layout = new Layout(this.spec, parser.format, columnOrder, undefined);
    return { parser, layout, firstRecordIndex: 0 };
  }

  /** With no header, and one more separator at the end of each row. */
  private detectWithTrailingSeparator(schema: TableSchema): DetectedCsv | undefined {
    const { spec } = this;
    const fits = this.parsers.flatMap((parser) =>
      spec.possibleOrders
        .map((order) => new Layout(spec, parser.format, order, undefined))
        .filter((layout) => endsEachRecord(parser.sample(), layout, parser.delimiter))
        .map((layout) => ({ parser, layout, firstRecordIndex: 0 })),
    );
    const [fit] = fits;
    if (!fit || fits.length > 1) return undefined;

    const { parser } = fit;
    return startsWithRecord(parser.sample(), schema, spec, parser.format) ? fit : undefined;
  }

  /** The order of columns that a parser's first row fits, if there is exactly one. */
  private findColumnOrder(parser: RowParser): ColumnOrder | undefined {
    // A delimiter that isn't in the file always gives one column. So only the first parser may
    // match a type that has one column.
    const minColumns = parser === this.parsers[0] ? 0 : 2;
    const orders = this.spec.possibleOrders.filter(
      ({ length }) => length >= minColumns && length <= parser.widthAt(0),
    );
    if (orders.length === 0) return undefined;

    const firstRow = parser.rowAt(0);
    if (!firstRow) return undefined;

    const fittingOrders = orders.filter((order) => fitsOrder(firstRow, order));
    return fittingOrders.length === 1 ? fittingOrders[0] : undefined;
  }

  /** An `Object` has no columns to go by, so the delimiter is one that splits all rows alike. */
  private detectUntyped(): DetectedCsv | undefined {
    if (!this.haveAllReached(0)) return undefined;

    const candidates = this.parsers.filter(({ firstRowWidth }) => firstRowWidth > 1);
    const needsSample = candidates.length > 1;
    if (needsSample && !this.haveAllReached(SAMPLE_SIZE - 1)) return undefined;

    // If no delimiter splits the first row, the file has a single column.
    const parser = (this.chooseParser(candidates, countUnevenRows) ?? this.parsers[0]) as RowParser;
    return { parser, ...detectUntypedTable(parser.requireFirstRow(), this.spec, parser.format) };
  }

  /** Of the parsers that fit the first row, the one that fits the rest of the sample too. */
  private chooseParser(
    candidates: readonly RowParser[],
    countBadRows: (parser: RowParser) => number,
  ): RowParser | undefined {
    if (candidates.length <= 1) return candidates[0];

    const fitting = candidates.filter((parser) => countBadRows(parser) === 0);
    if (fitting.length > 0) return this.breakTie(fitting);

    // The file will be refused. The delimiter that fits best makes the faults name the right rows.
    return candidates.reduce((best, parser) =>
      countBadRows(parser) < countBadRows(best) ? parser : best,
    );
  }

  /** Chooses among parsers that each fit the whole sample, or throws that it is ambiguous. */
  private breakTie(fitting: readonly RowParser[]): RowParser {
    // In `1,"a;b"` the semicolon fits only by cutting through the quotes.
    const withIntactQuotes = fitting.filter(({ hasLiteralQuote }) => !hasLiteralQuote);
    const tied = withIntactQuotes.length > 0 ? withIntactQuotes : fitting;
    if (tied.length === 1) return tied[0] as RowParser;

    const preferred = tied.find(({ delimiter }) => delimiter === this.preferredDelimiter);
    if (preferred) return preferred;

    const delimiters = tied.map(({ delimiter }) => delimiter);
    throw new ReadError(
      `The separator could be ${delimiters.map(quote).join(' or ')}. ` +
        `Add a header, or a first line such as "sep=${delimiters.at(-1)}".`,
      {
        line: tied[0]?.rowAt(0)?.line,
        code: 'ambiguous',
        hint: "The converter's option delimiter settles it.",
      },
    );
  }

  /** The error shows the file as the likeliest delimiter splits it. */
  private noTableError(schema: TableSchema): ReadError {
    const [likeliest] = [...this.parsers].sort(compareLikelihood) as [RowParser];
    const sample = [likeliest.requireFirstRow(), ...likeliest.sample().slice(1)];
    const error = missingColumnsError(sample, schema, this.spec, likeliest.format);

    const hint = this.findOptionHint(likeliest, schema);
    if (!hint || error.code !== 'missing-columns') return error;
    return error.reworded((message) => message, hint);
  }

  /** Names the option for a file with a rare delimiter, or with no header and no digit. */
  private findOptionHint(parser: RowParser, schema: TableSchema): string | undefined {
    const isUnsplit = maxWidthOf(parser) === 1 && schema.columns.length > 1;
    if (isUnsplit)
      return "The converter's option delimiter names a separator other than , ; tab or |.";

    const { headerParameter, prefersNoHeader } = this.spec;
    const namesNoColumn =
      columnsNamedIn(parser.requireFirstRow(), schema, parser.format).length === 0;
    const mayLackHeader = namesNoColumn && this.findColumnOrder(parser) !== undefined;
    if (!mayLackHeader || headerParameter || prefersNoHeader) return undefined;
    return "The converter's option header: false reads a file that has no header.";
  }
}

/** Sorts the header that names the most columns first, and among equals the widest. */
function compareHeaderMatches(a: HeaderMatch, b: HeaderMatch): number {
  return b.nameCount - a.nameCount || b.columnOrder.length - a.columnOrder.length;
}

/** How many rows of the sample differ in width from the first. A parser with no row ranks last. */
function countUnevenRows({ sampleWidths, firstRowWidth }: RowParser): number {
  if (sampleWidths.length === 0) return Infinity;
  return sampleWidths.filter((width) => width !== firstRowWidth).length;
}

/** Sorts first the delimiter that splits the most rows alike, and then that with the most cells. */
function compareLikelihood(a: RowParser, b: RowParser): number {
  return countRowsSplitAlike(b) - countRowsSplitAlike(a) || maxWidthOf(b) - maxWidthOf(a);
}

function countRowsSplitAlike({ sampleWidths }: RowParser): number {
  const splitWidths = sampleWidths.filter((width) => width > 1);
  const groups = groupBy(splitWidths, (width) => width).values();
  return Math.max(0, ...Array.from(groups, ({ length }) => length));
}

function maxWidthOf({ firstRowWidth, sampleWidths }: RowParser): number {
  return Math.max(firstRowWidth, ...sampleWidths);
}
