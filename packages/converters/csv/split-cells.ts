import { parse } from 'csv-parse/sync';
import type { Row } from '../table/row';
import type { FramedRecord } from './record-framer';

/** Has csv-parse split rows into cells. */
export function splitCells(records: readonly FramedRecord[], delimiter: string): Row[] {
  const width = records[0]?.width;
  if (records.every((record) => record.width === width)) return splitEven(records, delimiter);
  // Rows go in by their width, since csv-parse builds an error for each row that differs from the first.
  const groups = new Map<number, FramedRecord[]>();
  for (const record of records) {
    const group = groups.get(record.width);
    if (group) group.push(record);
    else groups.set(record.width, [record]);
  }
  return [...groups.values()].flatMap((group) => splitEven(group, delimiter)).sort((a, b) => a.line - b.line);
}

function splitEven(records: readonly FramedRecord[], delimiter: string): Row[] {
  if (records.length === 0) return [];
  const text = records.map((record) => record.text).join('\n');
  const parsed = parse(text, {
    delimiter,
    record_delimiter: '\n',
    // Looking for a doubled quote at every byte is a quarter of csv-parse's time.
    escape: text.includes('""') ? '"' : null,
    relax_quotes: true,
    trim: records.some((record) => record.padded),
  });
  return records.map(({ line }, index) => ({ cells: parsed[index] as string[], line }));
}
