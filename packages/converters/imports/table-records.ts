// The records of CSV and of workbooks, from the batches that `streamOf` reads too.
import { ReadError, type InputMessage, type TextDialect } from '#core';
import { PartErrors, type PartFault } from '../shared/part-errors';
import { findJsonText } from '../table/json-cell';
import type { Layout } from '../table/layout';
import { withHeadings } from '../table/map-headings';
import { withoutTotalRows, type RowBatch } from '../table/read-table';
import type { Row } from '../table/row';
import type { TableReadingOptions } from '../table/table-options';
import { createTableSpec, type TableSpec } from '../table/table-spec';
import { TOTAL_FAULT } from '../table/totals';
import { problemHeadingOf } from './problem-column';
import type { ImportContext, RecordBatches, SourceRecord } from './source';
import { TableDescriber } from './table-describer';
import { TableDoubts } from './table-doubts';

/** As `createTableSpec`, with this file's headings, and passing over the column of problems. */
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
    ignoredHeading: problemHeadingOf(itemType, settings),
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
    for (const row of rows) {
      const record = this.bind(row);
      this.doubts.checkRow(row, record.bound.faults === undefined);
      yield record;
    }
  }

  /** @param knownFault What is wrong with the row as a whole, whatever its cells are. */
  bind(row: Row, knownFault?: PartFault): SourceRecord {
    const { itemType, limits } = this.context;
    const errors = new PartErrors();
    const data = knownFault ? errors.add(knownFault) : this.toData(row, errors);

    const jsonText = (path: readonly (string | number)[]): string | undefined =>
      findJsonText(data, path);
    const bound = itemType.tryBind(data, { limits, jsonText }, this.dialect);

    const isMalformed = data instanceof ReadError;
    const isUnderOtherHeader = this.otherHeaderFault !== undefined;
    return {
      line: row.line,
      bound,
      describe: () => this.describer.describe(row, { isMalformed, isUnderOtherHeader }),
    };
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
    message:
      `The header of line ${line} has other columns than the first, as when files are joined. ` +
      'Send it and its rows as a file of their own.',
  };
}
