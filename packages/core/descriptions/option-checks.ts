// Run-time checks of the options `text`, `table` and `xml`. Runners such as tsx check no types.
import { checkOptions, type Dictionary } from '#internal';
import type { TableOptions } from '../declarations/spelling';

/** What `typeof` must give for each option. */
export type OptionTypes = Readonly<Record<string, string>>;

const TABLE_OPTION_TYPES: OptionTypes = { label: 'string', column: 'string' };
const COLUMN_LETTERS = /^[A-Z]{1,3}$/;

/** Throws for an option that is unknown, empty or of another type. */
export function checkOptionTypes(owner: string, options: object, types: OptionTypes): void {
  checkOptions(owner, options as Dictionary, Object.keys(types));

  for (const [key, value] of Object.entries(options)) {
    if (value === undefined) continue;
    if (typeof value !== types[key] || value === '') {
      throw new Error(`${owner}.${key} takes a ${types[key] ?? ''}`);
    }
  }
}

/** Gives the options back, or throws if they can't work. */
export function checkTableOptions(table: TableOptions): TableOptions {
  checkOptionTypes('table', table, TABLE_OPTION_TYPES);
  if (table.column !== undefined && !COLUMN_LETTERS.test(table.column)) {
    throw new Error("table.column is a column's letter, such as 'H'");
  }
  return table;
}
