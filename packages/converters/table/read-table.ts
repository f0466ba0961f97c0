// Binds a table's records to the body's type. CSV and workbooks both end here.
import {
  ReadError,
  type BindOptions,
  type BodyType,
  type HttpError,
  type ItemBinding,
  type Limits,
  type TextDialect,
} from '#core/public';
import { bindItems } from '../shared/bind-items';
import { PartErrors } from '../shared/part-errors';
import type { Layout, Path } from './layout';
import type { Row } from './row';
import { TotalRowDetector } from './totals';

/**
 * Some of a table's records, such as those of one chunk. A table has at least one batch, and all of
 * its batches have the same layout and dialect.
 */
export interface RowBatch {
  readonly rows: readonly Row[];
  readonly layout: Layout;
  readonly dialect: TextDialect;
  /** What is wrong with the file after these rows. If it is set, no batch follows. */
  readonly failure: HttpError | undefined;
}

/** Where one row is expected and many are sent, counting them for the message stops here. */
const MAX_ROWS_COUNTED = 1000;

/** Reads a whole table, so that all its faults are reported together. */
export function readTable(
  batches: AsyncIterable<RowBatch>,
  type: BodyType,
  limits: Limits,
): Promise<unknown> {
  // As an `Object`, a table is a list of objects. A map, like a model, is one row.
  const isList = type.kind === 'list' || (type.kind === 'any' && !type.values);
  return isList ? readList(batches, type, limits) : readSingleRow(batches, type, limits);
}

/** Reads a table record by record, for `streamOf`. The first fault ends it. */
export async function* readTableItems(
  batches: AsyncIterable<RowBatch>,
  itemType: BodyType,
  limits: Limits,
): AsyncGenerator {
  let index = 0;
  for await (const batch of withoutTotalRow(batches)) {
    for (const row of batch.rows) {
      yield bindRow(row, batch, itemType, limits, index);
      index++;
    }
    if (batch.failure) throw batch.failure;
  }
}

async function readList(
  batches: AsyncIterable<RowBatch>,
  type: BodyType,
  limits: Limits,
): Promise<unknown> {
  const errors = new PartErrors(limits);
  /** Each item's line, by its index in the list. */
  const lines: number[] = [];
  /** The indexes of the rows that are wrong as a whole, and so have no column to name. */
  const malformedRows = new Set<number>();
  let currentRow: Row | undefined;

  // A path starts with the item's index, and the rest leads to a value within its row.
  const startList = ({ layout, dialect }: RowBatch): ItemBinding =>
    bindItems(type, {
      dialect,
      limits,
      locate([index, ...pathInRow]) {
        const isMalformed = malformedRows.has(index as number);
        return placeOf(layout, lines[index as number], isMalformed ? undefined : pathInRow);
      },
      jsonText: ([, ...pathInRow]) => currentRow && layout.jsonText(currentRow, pathInRow),
    });

  let list: ItemBinding | undefined;
  for await (const batch of withoutTotalRow(batches)) {
    const { rows, layout, failure } = batch;
    list ??= startList(batch);

    for (const row of rows) {
      currentRow = row;
      errors.itemCounter.add(1, row.line);
      lines.push(row.line);

      const data = layout.toData(row, errors);
      if (data instanceof ReadError) malformedRows.add(lines.length - 1);

      const acceptsMore = list.add(data);
      if (!acceptsMore) return list.finish();
    }

    // Broken syntax is listed with the rows' faults. An exceeded limit is thrown by itself.
    if (failure instanceof ReadError) list.add(failure);
    else if (failure) throw failure;
  }
  return list?.finish();
}

async function readSingleRow(
  batches: AsyncIterable<RowBatch>,
  type: BodyType,
  limits: Limits,
): Promise<unknown> {
  const firstTwo: { row: Row; batch: RowBatch }[] = [];
  let count = 0;
  for await (const batch of batches) {
    if (batch.failure) throw batch.failure;
    for (const row of batch.rows.slice(0, 2 - firstTwo.length)) firstTwo.push({ row, batch });
    count += batch.rows.length;
    if (count > MAX_ROWS_COUNTED) break;
  }

  const [first, second] = firstTwo;
  if (first && !second) return bindRow(first.row, first.batch, type, limits);

  const found = count > MAX_ROWS_COUNTED ? `more than ${MAX_ROWS_COUNTED}` : count;
  throw new ReadError(`Expected one ${type.name}, in one row, but found ${found} rows.`, {
    line: second?.row.line ?? 1,
  });
}

/** @param index The row's index in a stream. Undefined if the row is the whole body. */
function bindRow(
  row: Row,
  { layout, dialect }: RowBatch,
  type: BodyType,
  limits: Limits,
  index?: number,
): unknown {
  // The `items` limit doesn't apply to a stream's rows.
  const errors = new PartErrors(index === undefined ? limits : undefined);
  const data = layout.toData(row, errors);

  return type.fromText(data, {
    limits,
    dialect,
    index,
    locate: (path) => placeOf(layout, row.line, data instanceof ReadError ? undefined : path),
    jsonText: (path) => layout.jsonText(row, path),
  });
}

/** The `Place` of a fault, for `BindOptions.locate`. With no path, it is the whole row. */
function placeOf(
  layout: Layout,
  line: number | undefined,
  pathInRow: Path | undefined,
): ReturnType<NonNullable<BindOptions['locate']>> {
  if (line === undefined) return undefined;
  const { heading, position } = pathInRow ? layout.locate(pathInRow) : {};
  return { line, column: heading, where: layout.format.describeLocation?.(line, position) };
}

/** Applies the option `totals`: a last row that is a total is dropped, or becomes a failure. */
async function* withoutTotalRow(batches: AsyncIterable<RowBatch>): AsyncGenerator<RowBatch> {
  const detector = new TotalRowDetector();
  let lastBatch: RowBatch | undefined;

  for await (const batch of batches) {
    lastBatch = batch;
    const keepsTotals = batch.layout.spec.totals === 'keep';
    yield keepsTotals ? batch : { ...batch, rows: detector.push(batch.rows) };
    if (batch.failure) return;
  }
  if (!lastBatch) return;

  const { format, spec } = lastBatch.layout;
  const failure = detector.end(format, spec.totals);
  if (failure) yield { ...lastBatch, rows: [], failure };
}
