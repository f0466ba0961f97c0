import { ReadError, type BodyType, type HttpError, type TextDialect } from '#core/public';
import { BrokenParts } from '../shared/broken-parts';
import type { Layout } from './layout';
import type { Row } from './row';

/** Some of a table's records. A table has at least one batch, and all have the same layout and dialect. */
export interface RowBatch {
  readonly rows: readonly Row[];
  readonly layout: Layout;
  readonly dialect: TextDialect;
  /** What is wrong with the file after these rows. No batch follows. */
  readonly failure: HttpError | undefined;
}

/** Reads a whole file, so that all its faults are reported together. */
export async function readTable(batches: AsyncIterable<RowBatch>, type: BodyType): Promise<unknown> {
  const data: unknown[] = [];
  const lines: number[] = [];
  const broken = new BrokenParts();
  let last: RowBatch | undefined;
  for await (last of batches) {
    for (const row of last.rows) {
      data.push(last.layout.toData(row, broken));
      lines.push(row.line);
    }
    if (broken.full) break;
  }
  const { layout, dialect, failure } = last as RowBatch;
  const isList = type.kind === 'list' || (type.kind === 'any' && !type.values);
  if (failure && !(isList && failure instanceof ReadError)) throw failure;
  if (failure) data.push(failure);
  if (isList) {
    return type.fromText(data, {
      dialect,
      locate: ([index, ...path]) => {
        const isCell = index !== undefined && !(data[index as number] instanceof ReadError);
        return { line: lines[index as number], column: isCell ? layout.columnAt(path) : undefined };
      },
    });
  }
  if (data.length !== 1) {
    throw new ReadError(`Expected one ${type.name}, in one row, but found ${data.length} rows.`, {
      line: lines[1] ?? 1,
    });
  }
  return type.fromText(data[0], { dialect, locate: (path) => ({ line: lines[0], column: layout.columnAt(path) }) });
}

export async function* readTableItems(batches: AsyncIterable<RowBatch>, item: BodyType): AsyncGenerator {
  const broken = new BrokenParts();
  let index = 0;
  for await (const { rows, layout, dialect, failure } of batches) {
    for (const row of rows) {
      yield item.fromText(layout.toData(row, broken), {
        dialect,
        index: index++,
        locate: (path) => ({ line: row.line, column: layout.columnAt(path) }),
      });
    }
    if (failure) throw failure;
  }
}
