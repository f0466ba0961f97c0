// Binds a table's records to the body's type. CSV and workbooks both end here.
import {
  HttpError,
  ReadError,
  type BodyType,
  type ItemBinding,
  type Limits,
  type TextDialect,
} from '#core/public';
import { bindItems } from '../shared/bind-items';
import { PartErrors } from '../shared/part-errors';
import { findJsonText } from './json-cell';
import type { Layout } from './layout';
import type { Row } from './row';
import { placeOf, RowLocator } from './row-locator';
import { TotalRowDetector, type MarkedRow } from './totals';

/**
 * Some of a table's records, such as those of one chunk. A table has at least one batch, and all of
 * its batches have the same layout. Several tables may follow one another, with the same dialect.
 */
export interface RowBatch {
  readonly rows: readonly MarkedRow[];
  readonly layout: Layout;
  readonly dialect: TextDialect;
  /** What is wrong with the file after these rows. If it is set, the table ends here. */
  readonly failure: HttpError | undefined;
  /** Set if the failure is only that the table ends with this total, which is in no batch. */
  readonly total?: Row | undefined;
  /** Set if the failure is about this row of an earlier batch. */
  readonly subtotal?: Row | undefined;
}

interface SubtotalFault {
  /** The subtotal's index in the list. */
  readonly index: number;
  readonly failure: ReadError;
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
  for await (const batch of withoutTotalRows(batches)) {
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
  const locator = new RowLocator();
  const subtotals: SubtotalFault[] = [];
  let currentData: unknown;

  const startList = ({ dialect }: RowBatch): ItemBinding =>
    bindItems(type, {
      dialect,
      limits,
      locate: (path) => locator.locate(path),
      jsonText: ([, ...pathInRow]) => findJsonText(currentData, pathInRow),
    });

  let list: ItemBinding | undefined;
  for await (const batch of withoutTotalRows(batches)) {
    const { rows, layout, failure, subtotal } = batch;
    list ??= startList(batch);

    for (const row of rows) {
      errors.itemCounter.add(1, row.line);

      const data = layout.toData(row, errors);
      locator.add(row, layout, data);
      currentData = data;

      const acceptsMore = list.add(data);
      if (!acceptsMore) return list.finish();
    }
    if (!failure) continue;

    // Broken syntax is listed with the rows' faults. An exceeded limit is thrown by itself.
    if (!(failure instanceof ReadError)) throw failure;
    const index = locator.addFault(subtotal);
    if (subtotal) subtotals.push({ index, failure });
    else list.add(failure);
  }
  return list && finishList(list, locator.length, subtotals);
}

/**
 * A subtotal is known for one only after it has been bound. Its fault is added at the list's end,
 * to be reported with the others, and is then given the path of its own row.
 */
function finishList(list: ItemBinding, length: number, subtotals: SubtotalFault[]): unknown {
  if (subtotals.length === 0) return list.finish();

  const paths = new Map(subtotals.map(({ index }, nth) => [`[${length + nth}]`, `[${index}]`]));
  const correct = (path: string): string => paths.get(path) ?? path;
  for (const { failure } of subtotals) list.add(failure);

  try {
    return list.finish();
  } catch (error) {
    if (!(error instanceof HttpError)) throw error;

    const { status, message, code, params } = error;
    const errors = error.errors.map((fault) => ({ ...fault, path: correct(fault.path) }));
    // The message starts with the first fault's path.
    throw new HttpError(status, message.replace(/\[\d+\]/, correct), { code, params, errors });
  }
}

async function readSingleRow(
  batches: AsyncIterable<RowBatch>,
  type: BodyType,
  limits: Limits,
): Promise<unknown> {
  const firstTwo: { row: Row; batch: RowBatch }[] = [];
  let count = 0;
  for await (const batch of withoutTotalRows(batches)) {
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
    jsonText: (path) => findJsonText(data, path),
  });
}

/**
 * Applies the option `totals` to each table. A last row that is labelled as a total is dropped, or
 * becomes a failure. A row that is marked as one is dropped, or left for its format to refuse.
 */
export async function* withoutTotalRows(
  batches: AsyncIterable<RowBatch>,
): AsyncGenerator<RowBatch> {
  let detector = new TotalRowDetector();
  let lastBatch: RowBatch | undefined;

  for await (const batch of batches) {
    if (lastBatch?.layout !== batch.layout) {
      if (lastBatch) yield* endTable(detector, lastBatch);
      const { spec, columnOrder } = batch.layout;
      detector = new TotalRowDetector(spec.isImport ? columnOrder : undefined);
    }
    lastBatch = batch;

    const { totals } = batch.layout.spec;
    const rows: readonly MarkedRow[] = totals === 'keep' ? batch.rows : detector.push(batch.rows);
    yield { ...batch, rows: totals === 'skip' ? rows.filter(({ isTotal }) => !isTotal) : rows };
    if (batch.failure) return;
  }
  if (lastBatch) yield* endTable(detector, lastBatch);
}

function* endTable(detector: TotalRowDetector, lastBatch: RowBatch): Generator<RowBatch> {
  const { format, spec } = lastBatch.layout;
  const fault = detector.end(format, spec.totals);
  if (fault) yield { ...lastBatch, rows: [], ...fault };
}
