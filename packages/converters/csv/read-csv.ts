import { bodyTypeOf, ReadError, TextDialect, type BodyType, type InputMessage } from '#core/public';
import { BrokenParts } from '../shared/broken-parts';
import { tableOf } from '../shared/columns';
import { delimiterFor, type CsvOptions } from './csv-options';
import type { Expectation } from './detect-layout';
import { readRows, type RowBatch } from './row-reader';

/** Reads a whole file, so that all its faults are reported together. */
export async function readCsv(input: InputMessage, type: BodyType, options: CsvOptions): Promise<unknown> {
  const data: unknown[] = [];
  const lines: number[] = [];
  const broken = new BrokenParts();
  let last: RowBatch | undefined;
  for await (last of rowsOf(input, type.item ?? type, options)) {
    for (const row of last.rows) {
      data.push(last.layout.toData(row, broken));
      lines.push(row.line);
    }
    if (broken.full) break;
  }
  const { layout, delimiter, failure } = last as RowBatch;
  const dialect = new TextDialect({ locale: options.locale, separator: delimiter });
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

export async function* readCsvItems(input: InputMessage, item: BodyType, options: CsvOptions): AsyncGenerator {
  const broken = new BrokenParts();
  let dialect: TextDialect | undefined;
  let index = 0;
  for await (const { rows, layout, delimiter, failure } of rowsOf(input, item, options)) {
    dialect ??= new TextDialect({ locale: options.locale, separator: delimiter });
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

function rowsOf(input: InputMessage, row: BodyType, options: CsvOptions): AsyncIterable<RowBatch> {
  const label = input.parameters.header?.toLowerCase();
  const expected: Expectation = {
    row,
    table: row.kind === 'any' ? undefined : tableOf(row),
    orders: row.kind === 'any' ? [] : columnOrders(row),
    labelled: label === 'present' || label === 'absent' ? label : undefined,
    headerless: options.header === false && !row.values,
    preferred: delimiterFor(input.mediaType, options),
    guarded: options.escapeFormulas ?? true,
  };
  return readRows(input.textChunks(options), expected, options.trim ?? true, input.limits);
}

/** A file that we wrote ourselves has the read-only columns too, and must read back. */
function columnOrders(row: BodyType): Expectation['orders'] {
  const { columns } = tableOf(row);
  if (row.kind !== 'model' || row.jsonSchema) return [columns];
  const written = tableOf(bodyTypeOf(row, 'response')).columns.map(({ name }) =>
    columns.find((column) => column.name === name),
  );
  const complete = columns.every((column) => !column.required || written.includes(column));
  const same = written.length === columns.length && written.every((column, index) => column === columns[index]);
  return same || !(complete || written.length === columns.length) ? [columns] : [columns, written];
}
