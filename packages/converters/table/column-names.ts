import type { Column, TableSchema } from './columns';

/** A header cell without what people vary: case, spaces and joining marks. */
export function normalize(name: string): string {
  return name
    .normalize('NFC')
    .toLowerCase()
    .replace(/[\s_.-]/g, '');
}

type Finder = (cell: string) => Column | undefined;

const finders = new WeakMap<TableSchema, Finder>();

/** The column that a header cell names. */
export function columnNamed(table: TableSchema, cell: string): Column | undefined {
  let find = finders.get(table);
  if (!find) finders.set(table, (find = finderFor(table.columns)));
  return find(cell);
}

/** Where two columns differ only in such ways, each goes by its exact name alone. */
function finderFor(columns: readonly Column[]): Finder {
  const exact = new Map<string, Column>();
  const loose = new Map<string, Column | undefined>([['', undefined]]);
  for (const column of columns) {
    for (const name of [...column.names, column.heading]) {
      const key = normalize(name);
      exact.set(name, column);
      loose.set(key, loose.has(key) && loose.get(key) !== column ? undefined : column);
    }
  }
  // A label may be another field's name.
  for (const column of columns) exact.set(column.heading, column);
  return (cell) => exact.get(cell) ?? loose.get(normalize(cell));
}

const patterns = new WeakMap<TableSchema, RegExp>();

/** Matches every cell that names a column, and few others. Unlike `columnNamed`, it is quick enough for every cell of a file. */
export function namePatternOf(table: TableSchema): RegExp {
  const known = patterns.get(table);
  if (known) return known;
  const names = new Set(
    table.columns.flatMap(({ names: own, heading }) => [...own, heading].map(normalize)),
  );
  // Up to the first character whose case and composition are not as simple as ASCII's.
  const starts = Array.from(names, (name) =>
    [...(/^[a-z\d]*/.exec(name)?.[0] ?? '').slice(0, 6)].join('[\\s_.-]*'),
  );
  const pattern = new RegExp(`^[\\s_.'="-]*(?:${starts.join('|')})`, 'i');
  patterns.set(table, pattern);
  return pattern;
}
