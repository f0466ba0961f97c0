import type { BodyType, Limits } from '#core/public';
import { getOwn, isPlainObject } from '#internal';
import { arrange, tableSchemaOf, VALUE_COLUMN } from './columns';

/** How plain data is laid out in rows, for writing. */
export interface Grid {
  readonly columns: readonly GridColumn[];
  /** One row's values, in the columns' order. */
  readonly valuesOf: (plain: unknown) => unknown[];
}

export interface GridColumn {
  readonly heading: string;
  /** Undefined in an `Object`, and for a gap before a column that has a letter. */
  readonly type: BodyType | undefined;
}

/** The columns of an `Object` are the keys found in `rows`. */
export function gridOf(type: BodyType, rows: readonly unknown[], limits: Limits | undefined): Grid {
  return type.kind === 'any' ? untypedGrid(rows, limits?.fields ?? Infinity) : typedGrid(type);
}

function typedGrid(row: BodyType): Grid {
  const columns = arrange(tableSchemaOf(row).columns);
  const getters = columns.map((column): ((plain: unknown) => unknown) => {
    if (!column) return () => undefined;
    const { path } = column;
    const [key] = path;
    if (key === undefined || path.length > 1 || key in Object.prototype)
      return (plain) => path.reduce(getOwn, plain);
    return (plain) => (plain as Record<string, unknown> | null)?.[key];
  });
  return {
    columns: columns.map((column) => ({ heading: column?.heading ?? '', type: column?.type })),
    valuesOf: (plain) => getters.map((get) => get(plain)),
  };
}

/** Each row has every column, so rows with keys of their own would make a table grow as their square. */
function untypedGrid(rows: readonly unknown[], most: number): Grid {
  const names = new Set<string>();
  for (const row of rows) {
    for (const name of flatten(row).keys()) names.add(name);
    if (names.size > most)
      throw new TypeError(
        `Can't write more than ${most} columns. Declare the item's type, or raise limits.fields.`,
      );
  }
  return {
    columns: Array.from(names, (heading) => ({ heading, type: undefined })),
    valuesOf(plain): unknown[] {
      const values = flatten(plain);
      const late = [...values.keys()].find((name) => !names.has(name));
      if (late === undefined) return Array.from(names, (name) => values.get(name));
      throw new TypeError(
        `Can't write the key "${late}": the header came from the first item. Declare the item's type.`,
      );
    },
  };
}

/** Untyped data by its dotted column names. */
function flatten(
  data: unknown,
  prefix = '',
  values = new Map<string, unknown>(),
): Map<string, unknown> {
  if (!isPlainObject(data)) return values.set(VALUE_COLUMN, data);
  for (const [key, value] of Object.entries(data)) {
    if (isPlainObject(value) && Object.keys(value).length > 0)
      flatten(value, `${prefix}${key}.`, values);
    else if (values.has(prefix + key))
      throw new TypeError(`Can't write two values in the column "${prefix}${key}".`);
    else values.set(prefix + key, value);
  }
  return values;
}
