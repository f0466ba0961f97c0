import { LimitError, type BodyType, type OutputMessage } from '#core/public';
import { getOwn, isPlainObject, type Dictionary } from '#internal';
import { chooseColumns, type ColumnChoice } from './choose-columns';
import { arrangeColumns } from './column-order';
import { tableSchemaOf, VALUE_COLUMN, type Column } from './columns';

/** The columns of a table that is being written, and how an item fills them. */
export interface Grid {
  readonly columns: readonly GridColumn[];
  /** One item's values in the columns' order, from its plain data. */
  readonly valuesOf: (plain: unknown) => unknown[];
}

export interface GridColumn {
  readonly heading: string;
  /** Undefined in an `Object`, and for an empty column before one that has a `table.column`. */
  readonly type: BodyType | undefined;
  /** The field's `table.format` and `table.width`. */
  readonly format?: string | undefined;
  readonly width?: number | undefined;
  readonly description?: string | undefined;
  /** Set where the members of a `oneOf` give the column different types. */
  readonly variants?: ColumnVariants | undefined;
}

export interface ColumnVariants {
  readonly types: readonly BodyType[];
  /** The column's type in one item, from its plain data. */
  readonly typeIn: (plain: unknown) => BodyType | undefined;
}

/** `rows` matters only for an `Object`, whose columns are the keys found there. */
export function gridOf(
  type: BodyType,
  rows: readonly unknown[],
  { limits, columns: choice }: Pick<OutputMessage, 'limits' | 'columns'>,
): Grid {
  if (type.kind !== 'any') return createTypedGrid(type, choice);

  const maxColumns = limits?.fields ?? Infinity;
  return choice ? createChosenGrid(choice, maxColumns) : createUntypedGrid(rows, maxColumns);
}

function createTypedGrid(rowType: BodyType, choice: ColumnChoice | undefined): Grid {
  const { columns } = tableSchemaOf(rowType);
  const order = choice ? chooseColumns(columns, choice) : arrangeColumns(columns);
  const getters = order.map(createGetter);
  return {
    columns: order.map((column) => toGridColumn(column, rowType)),
    valuesOf: (plain) => getters.map((get) => get(plain)),
  };
}

function toGridColumn(column: Column | undefined, rowType: BodyType): GridColumn {
  if (!column) return { heading: '', type: undefined };

  const { heading, type, format, width, description, path, memberTypes: types = [] } = column;
  const typeIn = (plain: unknown): BodyType | undefined => typeAt(path, rowType, plain);
  return {
    heading,
    type,
    format,
    width,
    description,
    variants: types.length > 1 ? { types, typeIn } : undefined,
  };
}

/** The type at a path in plain data, where each `oneOf` is the member that the data names. */
export function typeAt(
  path: readonly string[],
  rowType: BodyType,
  plain: unknown,
): BodyType | undefined {
  let type: BodyType | undefined = rowType;
  let data = plain;
  for (const key of path) {
    if (type?.members) type = type.members.get(String(getOwn(data, type.discriminator ?? '')));
    type = type?.fields.find(({ name }) => name === key)?.type;
    data = getOwn(data, key);
  }
  return type;
}

function createGetter(column: Column | undefined): (plain: unknown) => unknown {
  if (!column) return () => undefined;

  // Direct access is faster, and is safe for a top-level key that objects don't inherit.
  const { path } = column;
  const key = path.length === 1 ? path[0] : undefined;
  if (key !== undefined && !(key in Object.prototype)) {
    return (plain) => (plain as Dictionary | null)?.[key];
  }
  return (plain) => path.reduce(getOwn, plain);
}

/** An `Object` may have any key, so no name is unknown. */
function createChosenGrid(choice: ColumnChoice, maxColumns: number): Grid {
  if (choice.length > maxColumns) throw new LimitError('fields', maxColumns);

  const available = choice.map(({ name }) => ({ name, heading: name }));
  const columns = chooseColumns(available, choice);
  return {
    columns: columns.map(({ heading }) => ({ heading, type: undefined })),
    valuesOf(plain): unknown[] {
      const values = flatten(plain);
      return columns.map(({ name }) => values.get(name));
    },
  };
}

function createUntypedGrid(rows: readonly unknown[], maxColumns: number): Grid {
  const headings = new Set<string>();
  for (const row of rows) {
    for (const heading of flatten(row).keys()) headings.add(heading);

    // Every row has every column, so n rows that each have a new key would make n² cells.
    if (headings.size > maxColumns) {
      throw new TypeError(
        `Can't write more than ${maxColumns} columns. ` +
          "Declare the item's type, or raise limits.fields.",
      );
    }
  }

  const order = [...headings];
  return {
    columns: order.map((heading) => ({ heading, type: undefined })),
    valuesOf(plain): unknown[] {
      const values = flatten(plain);
      const unknownKey = [...values.keys()].find((key) => !headings.has(key));
      if (unknownKey !== undefined) {
        throw new TypeError(
          `Can't write the key "${unknownKey}": the header came from the first item. ` +
            "Declare the item's type.",
        );
      }
      return order.map((heading) => values.get(heading));
    },
  };
}

/** The values of untyped data by their headings: `{ a: { b: 1 } }` gives 1 under `a.b`. */
function flatten(
  data: unknown,
  prefix = '',
  values = new Map<string, unknown>(),
): Map<string, unknown> {
  if (!isPlainObject(data)) return values.set(VALUE_COLUMN, data);

  for (const key of Object.keys(data)) {
    const value = data[key];
    const heading = prefix + key;
    const hasKeys = isPlainObject(value) && Object.keys(value).length > 0;
    if (hasKeys) {
      flatten(value, `${heading}.`, values);
      continue;
    }

    if (values.has(heading)) {
      throw new TypeError(`Can't write two values in the column "${heading}".`);
    }
    values.set(heading, value);
  }
  return values;
}
