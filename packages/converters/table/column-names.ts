import type { Column, Table } from './columns';

/** A header cell without what people vary: case, spaces and joining marks. */
export function normalize(name: string): string {
  return name
    .normalize('NFC')
    .toLowerCase()
    .replace(/[\s_.-]/g, '');
}

type Finder = (cell: string) => Column | undefined;

const finders = new WeakMap<Table, Finder>();

/** The column that a header cell names. */
export function columnNamed(table: Table, cell: string): Column | undefined {
  let find = finders.get(table);
  if (!find) finders.set(table, (find = finderFor(table.columns)));
  return find(cell);
}

/** Where two columns differ only in such ways, each goes by its exact name alone. */
function finderFor(columns: readonly Column[]): Finder {
  const exact = new Map<string, Column>();
  const loose = new Map<string, Column | undefined>([['', undefined]]);
  for (const column of columns) {
    for (const name of column.names) {
      const key = normalize(name);
      exact.set(name, column);
      loose.set(key, loose.has(key) && loose.get(key) !== column ? undefined : column);
    }
  }
  return (cell) => exact.get(cell) ?? loose.get(normalize(cell));
}
