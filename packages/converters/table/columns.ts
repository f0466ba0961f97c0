import { bodyTypeOf, type BodyField, type BodyType } from '#core/public';
import { hasFields } from '../shared/is-compound';
import { positionOf } from './letters';

/** One value of a type laid flat, as in a CSV row or a form. */
export interface Column {
  /** `title`, or `author.name` for a nested field. */
  readonly name: string;
  /** The name and its other spellings, by the fields' aliases. */
  readonly names: readonly string[];
  /** What a table calls it: its name, or its `table.label`. */
  readonly heading: string;
  /** Where its `table.column` puts it, counted from 0. */
  readonly position?: number | undefined;
  /** The keys that lead to it in plain data. */
  readonly path: readonly string[];
  readonly type: BodyType;
  readonly required: boolean;
  /** No valid record leaves it empty. */
  readonly alwaysFilled: boolean;
}

export interface TableSchema {
  readonly columns: readonly Column[];
  /** Nests one record's cells, given in the columns' order, into data for `fromText`. `read` gives a cell's own data. */
  readonly nest: <Cell>(
    cells: readonly Cell[],
    read: (cell: Cell, column: Column) => unknown,
  ) => unknown;
}

/** The column of a row that has no fields. */
export const VALUE_COLUMN = 'value';

const tables = new WeakMap<BodyType, TableSchema>();

export function tableSchemaOf(type: BodyType): TableSchema {
  let table = tables.get(type);
  if (!table) {
    const columns: Column[] = [];
    const root = {
      name: '',
      names: [''],
      heading: '',
      path: [],
      type,
      required: true,
      alwaysFilled: true,
    };
    const { nest } =
      type.kind === 'model'
        ? addModel(columns, root, [])
        : addColumn(columns, {
            ...root,
            name: VALUE_COLUMN,
            names: [VALUE_COLUMN],
            heading: VALUE_COLUMN,
          });
    tables.set(type, (table = { columns: withDistinctHeadings(columns), nest }));
  }
  return table;
}

/** The columns of one value, by their indexes, and how they make its data. */
interface Span {
  readonly indexes: readonly number[];
  readonly nest: TableSchema['nest'];
}

function addColumn(columns: Column[], column: Column): Span {
  const { kind, constraints, values, text } = column.type;
  const mayBeEmpty =
    text?.separator !== undefined ||
    ((kind === 'string' || kind === 'bytes' || (kind === 'any' && !values)) &&
      !constraints.minLength);
  const index = columns.push({ ...column, alwaysFilled: column.alwaysFilled && !mayBeEmpty }) - 1;
  return { indexes: [index], nest: (cells, read) => read(cells[index] as never, column) };
}

function addModel(columns: Column[], parent: Column, enclosing: readonly BodyType[]): Span {
  const { members, discriminator = '' } = parent.type;
  const inside = [...enclosing, parent.type];
  return members
    ? addMembers(columns, parent, members, discriminator, inside)
    : addFields(columns, parent, inside);
}

/** A model inside itself can't be laid flat, so it takes one column, as a list does. */
function addFields(columns: Column[], parent: Column, enclosing: readonly BodyType[]): Span {
  const parts = parent.type.fields.map((field) => {
    const column = columnOf(field, parent);
    const flat = hasFields(field.type) && !enclosing.includes(field.type);
    const span = flat ? addModel(columns, column, enclosing) : addColumn(columns, column);
    return {
      ...span,
      name: field.name,
      optional: field.optional || field.readOnly,
      nullable: field.nullable,
    };
  });
  return {
    indexes: parts.flatMap(({ indexes }) => indexes),
    nest(cells, read): unknown {
      const data: Record<string, unknown> = {};
      for (const { name, nest, indexes, optional, nullable } of parts) {
        if (!(optional || nullable) || !isEmpty(cells, indexes)) data[name] = nest(cells, read);
        else if (!optional) data[name] = null;
      }
      return data;
    },
  };
}

/** A `oneOf` has the columns of all its members, each name once. A row is nested as the member that its tag names. */
function addMembers(
  columns: Column[],
  parent: Column,
  members: ReadonlyMap<string, BodyType>,
  discriminator: string,
  enclosing: readonly BodyType[],
): Span {
  const tables = Array.from(members, ([tag, type]) => {
    const own: Column[] = [];
    return { tag, type, own, nest: addFields(own, { ...parent, type }, enclosing).nest };
  });
  const names = [...new Set(tables.flatMap(({ own }) => own.map(({ name }) => name)))];
  const start = columns.length;
  for (const name of names)
    columns.push(sharedColumn(tables.map(({ own }) => own.find((column) => column.name === name))));
  const indexes = names.map((_, offset) => start + offset);
  const tagIn: TableSchema['nest'] = (cells, read) =>
    read(cells[start] as never, columns[start] as Column);
  const nests = new Map(
    tables.map(({ tag, type, own, nest }) => {
      const used = own.map(({ name }) => start + names.indexOf(name));
      const foreign = type.strict ? indexes.filter((index) => !used.includes(index)) : [];
      const nestMember: TableSchema['nest'] = (cells, read) => {
        const data = nest(
          used.map((index) => cells[index] as never),
          read,
        ) as Record<string, unknown>;
        // For the member to refuse.
        for (const index of foreign)
          if (!isEmpty(cells, [index]))
            data[columns[index]?.path[parent.path.length] ?? ''] ??= cells[index];
        return data;
      };
      return [tag, nestMember];
    }),
  );
  return {
    indexes,
    nest: (cells, read) =>
      nests.get(String(tagIn(cells, read)).trim())?.(cells, read) ?? {
        [discriminator]: tagIn(cells, read),
      },
  };
}

/** One column for those of the members that have it. Each member reads it by its own type. */
function sharedColumn(ofMembers: readonly (Column | undefined)[]): Column {
  const given = ofMembers.filter((column) => column !== undefined);
  const [first] = given as [Column];
  const agreed = given.every(({ type }) => type.kind === first.type.kind);
  return {
    ...first,
    names: [...new Set(given.flatMap(({ names }) => names))],
    type: agreed ? first.type : bodyTypeOf(String, 'request'),
    required: ofMembers.every((column) => column?.required),
    alwaysFilled: ofMembers.every((column) => column?.alwaysFilled),
  };
}

function columnOf(field: BodyField, parent: Column): Column {
  const prefixes = parent.path.length === 0 ? [''] : parent.names.map((name) => `${name}.`);
  const names = prefixes.flatMap((prefix) =>
    [field.name, ...field.aliases].map((name) => prefix + name),
  );
  const required = parent.required && !field.optional && !field.readOnly;
  return {
    name: names[0] as string,
    names,
    heading: headingOf(field, parent),
    position: field.table?.column === undefined ? undefined : positionOf(field.table.column),
    path: [...parent.path, field.name],
    type: field.type,
    required,
    alwaysFilled: parent.alwaysFilled && required && !field.nullable,
  };
}

/** A label is the whole heading. Only under a model that has one too is it joined to that. */
function headingOf({ name, table }: BodyField, parent: Column): string {
  const standsAlone =
    parent.path.length === 0 || (table?.label !== undefined && parent.heading === parent.name);
  return standsAlone ? (table?.label ?? name) : `${parent.heading}.${table?.label ?? name}`;
}

/** One model in two fields would give two columns the same label. Each then gets its field's name before it. */
function withDistinctHeadings(columns: readonly Column[]): Column[] {
  const isShared = ({ heading, path }: Column): boolean =>
    path.length > 1 && columns.filter((other) => other.heading === heading).length > 1;
  return columns.map((column) =>
    isShared(column)
      ? { ...column, heading: [...column.path.slice(0, -1), column.heading].join('.') }
      : column,
  );
}

/** The columns as they are written: each that has a letter at its place, and the others in their order around them. */
export function arrange(columns: readonly Column[]): (Column | undefined)[] {
  const fixed = new Map(
    columns.flatMap((column) =>
      column.position === undefined ? [] : [[column.position, column] as const],
    ),
  );
  const free = columns.filter((column) => fixed.get(column.position ?? -1) !== column);
  const length = Math.max(columns.length, ...Array.from(fixed.keys(), (position) => position + 1));
  return Array.from({ length }, (_, position) => fixed.get(position) ?? free.shift());
}

function isEmpty(cells: readonly unknown[], indexes: readonly number[]): boolean {
  for (const index of indexes) if (cells[index] !== undefined && cells[index] !== '') return false;
  return true;
}
