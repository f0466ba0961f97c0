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
import type { Layout } from './layout';
import type { Row } from './row';
import { TotalWatch } from './totals';

/** Some of a table's records. A table has at least one batch, and all have the same layout and dialect. */
export interface RowBatch {
  readonly rows: readonly Row[];
  readonly layout: Layout;
  readonly dialect: TextDialect;
  /** What is wrong with the file after these rows. No batch follows. */
  readonly failure: HttpError | undefined;
}

/** Reads a whole table, so that all its faults are reported together. */
export async function readTable(
  batches: AsyncIterable<RowBatch>,
  type: BodyType,
  limits: Limits,
): Promise<unknown> {
  if (type.kind !== 'list' && (type.kind !== 'any' || type.values))
    return readOneRow(batches, type, limits);
  const broken = new PartErrors(limits);
  const lines: number[] = [];
  /** The rows that are wrong as a whole, and so have no column to name. */
  const brokenRows = new Set<number>();
  let current: Row | undefined;
  let list: ItemBinding | undefined;
  for await (const { rows, layout, dialect, failure } of withoutTotal(batches)) {
    list ??= bindItems(type, {
      dialect,
      limits,
      locate: ([index, ...path]) =>
        placeOf(layout, lines[index as number], brokenRows.has(index as number) ? undefined : path),
      jsonText: ([, ...path]) => current && layout.jsonText(current, path),
    });
    for (current of rows) {
      broken.items.add(1, current.line);
      lines.push(current.line);
      const data = layout.toData(current, broken);
      if (data instanceof ReadError) brokenRows.add(lines.length - 1);
      if (!list.add(data)) return list.finish();
    }
    if (failure && !(failure instanceof ReadError)) throw failure;
    if (failure) list.add(failure);
  }
  return list?.finish();
}

export async function* readTableItems(
  batches: AsyncIterable<RowBatch>,
  item: BodyType,
  limits: Limits,
): AsyncGenerator {
  let index = 0;
  for await (const batch of withoutTotal(batches)) {
    for (const row of batch.rows) yield bindRow(row, batch, item, limits, index++);
    if (batch.failure) throw batch.failure;
  }
}

const MAX_COUNTED = 1000;

async function readOneRow(
  batches: AsyncIterable<RowBatch>,
  type: BodyType,
  limits: Limits,
): Promise<unknown> {
  const found: [Row, RowBatch][] = [];
  let count = 0;
  for await (const batch of batches) {
    if (batch.failure) throw batch.failure;
    count += batch.rows.length;
    for (const row of batch.rows.slice(0, 2 - found.length)) found.push([row, batch]);
    if (count > MAX_COUNTED) break;
  }
  const [first, second] = found;
  if (first && !second) return bindRow(...first, type, limits);
  const rows = count > MAX_COUNTED ? `more than ${MAX_COUNTED}` : count;
  throw new ReadError(`Expected one ${type.name}, in one row, but found ${rows} rows.`, {
    line: second?.[0].line ?? 1,
  });
}

function bindRow(
  row: Row,
  { layout, dialect }: RowBatch,
  type: BodyType,
  limits: Limits,
  index?: number,
): unknown {
  // The `items` limit is not for a stream's rows.
  const data = layout.toData(row, new PartErrors(index === undefined ? limits : undefined));
  return type.fromText(data, {
    limits,
    dialect,
    index,
    locate: (path) => placeOf(layout, row.line, data instanceof ReadError ? undefined : path),
    jsonText: (path) => layout.jsonText(row, path),
  });
}

/** With no path, the place is the whole row. */
function placeOf(
  layout: Layout,
  line: number | undefined,
  path: readonly (string | number)[] | undefined,
): Place {
  if (line === undefined) return undefined;
  const { column, index } = path ? layout.locate(path) : {};
  return { line, column, where: layout.format.where?.(line, index) };
}

type Place = ReturnType<NonNullable<BindOptions['locate']>>;

async function* withoutTotal(batches: AsyncIterable<RowBatch>): AsyncGenerator<RowBatch> {
  const watch = new TotalWatch();
  let last: RowBatch | undefined;
  for await (last of batches) {
    yield last.layout.expected.totals === 'keep' ? last : { ...last, rows: watch.pass(last.rows) };
    if (last.failure) return;
  }
  const failure = last && watch.end(last.layout.format, last.layout.expected.totals === 'skip');
  if (last && failure) yield { ...last, rows: [], failure };
}
