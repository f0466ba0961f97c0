// The records of CSV and of workbooks, from the batches that `streamOf` reads too.
import { ReadError, type BindResult, type InputMessage, type TextDialect } from '#core';
import { PartErrors, type PartFault } from '../shared/part-errors';
import { findJsonText } from '../table/json-cell';
import type { Layout, Path } from '../table/layout';
import { withHeadings } from '../table/map-headings';
import { asStoredText, fitsChecksum, looksLikeProblem } from '../table/problem-column';
import { withoutTotalRows, type RowBatch } from '../table/read-table';
import { countFilled, type Row } from '../table/row';
import type { TableReadingOptions } from '../table/table-options';
import { createTableSpec, type TableSpec } from '../table/table-spec';
import { TOTAL_FAULT } from '../table/totals';
import type { ImportContext, RecordBatches, SourceRecord, SourceRow } from './source';
import { TableDescriber } from './table-describer';
import { TableDoubts } from './table-doubts';

const UNCHANGED_FAULT: PartFault = {
  reason: 'unchanged',
  message:
    'This row was rejected before, and has not been mended. Mend it, or remove it. ' +
    'If it is right as it is, empty the cell with its problem.',
};

/** As `createTableSpec`, for an import, and with this file's headings. */
export function createImportSpec(
  input: InputMessage,
  { itemType, settings }: ImportContext,
  options: TableReadingOptions,
): TableSpec {
  const spec = createTableSpec(itemType, input.parameters.header, options);
  const schema = spec.schema && withHeadings(spec.schema, settings.columns);
  const needsHeader = schema !== spec.schema;

  return {
    ...spec,
    schema,
    possibleOrders: needsHeader ? [] : spec.possibleOrders,
    isImport: true,
  };
}

export async function* tableRecords(
  batches: AsyncIterable<RowBatch>,
  context: ImportContext,
  options: TableReadingOptions,
): RecordBatches {
  let table: TableRecords | undefined;

  for await (const batch of withoutTotalRows(batches)) {
    const { rows, layout, failure, total, subtotal } = batch;
    if (table?.layout !== layout) table = new TableRecords(batch, context, options);

    yield table.bindAll(rows);
    if (total) yield [table.bind(total, TOTAL_FAULT)];
    // A subtotal has been passed on as a record by now, with a warning.
    else if (failure && !subtotal) throw failure;
  }
}

/** Binds the rows of one table. */
class TableRecords {
  readonly layout: Layout;
  private readonly dialect: TextDialect;
  private readonly describer: TableDescriber;
  private readonly doubts: TableDoubts;
  /** Set below a later header that has other columns than the first. No row is read there. */
  private otherHeaderFault: PartFault | undefined;

  constructor(
    { layout, dialect, rows }: RowBatch,
    private readonly context: ImportContext,
    { skipRow }: TableReadingOptions,
  ) {
    const firstLine = skipRow ? (layout.header ?? rows[0])?.line : undefined;

    this.layout = layout;
    this.dialect = dialect;
    this.describer = new TableDescriber(layout, dialect, context.limits, firstLine);
    this.doubts = new TableDoubts(layout, dialect, context);
    context.addTable(this.describer.table);
  }

  *bindAll(rows: readonly Row[]): Generator<SourceRecord> {
    for (const rowInFile of rows) {
      const row = this.withProblemInPlace(rowInFile);
      const record = this.bind(row);
      this.doubts.checkRow(row, record.bound.faults === undefined);
      yield record;
    }
  }

  /** @param knownFault What is wrong with the row as a whole, whatever its cells are. */
  bind(row: Row, knownFault?: PartFault): SourceRecord {
    const errors = new PartErrors();
    const data = knownFault ? errors.add(knownFault) : this.toData(row, errors);
    const bound = this.bindData(data);
    if (!bound.faults && this.isUnmended(row)) return this.bind(row, UNCHANGED_FAULT);

    const isUnderOtherHeader = this.otherHeaderFault !== undefined;
    const describe = (): SourceRow =>
      data instanceof ReadError
        ? this.describer.describeMalformed(row, isUnderOtherHeader)
        : this.describer.describe(row, data);
    return { line: row.line, bound, describe };
  }

  private bindData(data: unknown): BindResult {
    const { itemType, limits } = this.context;
    const jsonText = (path: Path): string | undefined => findJsonText(data, path);
    return itemType.tryBind(data, { limits, jsonText }, this.dialect);
  }

  /** A long row's problem stands after its extra cells, and stays there once those are emptied. */
  private withProblemInPlace(row: Row): Row {
    const { problemPosition, width, format } = this.layout;
    if (problemPosition !== width - 1 || format.isSparse || row.cells.length <= width) return row;

    const [problem, ...others] = row.cells.slice(problemPosition).filter(Boolean);
    if (problem === undefined || others.length > 0 || !looksLikeProblem(problem)) return row;
    return { ...row, cells: [...row.cells.slice(0, problemPosition), problem] };
  }

  /** Whether a row of a rejected file has come back as it was sent, or with nothing in it. */
  private isUnmended(row: Row): boolean {
    const { problemPosition, format, spec } = this.layout;
    if (problemPosition === undefined) return false;

    const problem = row.cells[problemPosition] ?? '';
    if (problem === '') return false;

    const texts = row.cells
      .slice(0, problemPosition)
      .map((cell, position) =>
        format.storedCellOf?.(row, position) ? asStoredText(cell) : format.textOf(cell),
      );
    return countFilled(row.cells) === 1 || fitsChecksum(problem, texts, spec.locale);
  }

  private toData(row: Row, errors: PartErrors): unknown {
    const { layout } = this;
    const data = layout.toData(row, errors);

    if (data instanceof ReadError && layout.isHeader(row)) {
      this.otherHeaderFault = layout.hasSameColumns(row) ? undefined : otherHeaderFault(row);
    }
    return this.otherHeaderFault ? errors.add(this.otherHeaderFault) : data;
  }
}

function otherHeaderFault({ line }: Row): PartFault {
  return {
    reason: 'other-header',
    message:
      `The header of line ${line} has other columns than the first, as when files are joined. ` +
      'Send it and its rows as a file of their own.',
  };
}
