import { parse } from 'csv-parse/sync';
import type { FramedRecord } from './record-framer';

export interface Row {
  readonly cells: string[];
  readonly line: number;
}

/** Has csv-parse split rows into cells. */
export function splitCells(records: readonly FramedRecord[], delimiter: string): Row[] {
  // Rows go in by their width, since csv-parse builds an error for each row that differs from the first.
  const groups = new Map<number, number[]>();
  records.forEach(({ width }, index) => {
    const group = groups.get(width);
    if (group) group.push(index);
    else groups.set(width, [index]);
  });
  const rows = new Array<Row>(records.length);
  for (const indexes of groups.values()) {
    const group = indexes.map((index) => records[index] as FramedRecord);
    const text = group.map((record) => record.text).join('\n');
    const parsed = parse(text, {
      delimiter,
      record_delimiter: '\n',
      quote: text.includes('"') ? '"' : false,
      relax_quotes: true,
      trim: group.some((record) => record.padded),
    });
    group.forEach(({ line }, at) => (rows[indexes[at] as number] = { cells: parsed[at] as string[], line }));
  }
  return rows;
}

export function countFilled(cells: readonly string[]): number {
  return cells.filter((cell) => cell !== '').length;
}
