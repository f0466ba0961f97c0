import type { BodyField, BodyType } from '#core/public';
import type { BrokenParts } from './broken-parts';
import { quote } from './quote';

/** One value of a type laid flat, as in a CSV row or a form. */
export interface Column {
  /** `title`, or `author.name` for a nested field. */
  readonly name: string;
  /** The name and its other spellings, by the fields' aliases. */
  readonly names: readonly string[];
  /** The keys that lead to it in plain data. */
  readonly path: readonly string[];
  readonly type: BodyType;
  readonly required: boolean;
  /** No valid record leaves it empty. */
  readonly alwaysFilled: boolean;
}

export interface Table {
  readonly columns: readonly Column[];
  /** Nests one record's values, given in the columns' order, into data for `fromText`. */
  readonly nest: (values: readonly unknown[]) => unknown;
}

/** The column of a row that has no fields. */
export const VALUE_COLUMN = 'value';

const tables = new WeakMap<BodyType, Table>();

export function tableOf(type: BodyType): Table {
  let table = tables.get(type);
  if (!table) {
    const columns: Column[] = [];
    const root = { name: '', names: [''], path: [], type, required: true, alwaysFilled: true };
    const nest =
      type.kind === 'model'
        ? addFields(columns, root, [type])
        : addColumn(columns, { ...root, name: VALUE_COLUMN, names: [VALUE_COLUMN] });
    tables.set(type, (table = { columns, nest }));
  }
  return table;
}

function addColumn(columns: Column[], column: Column): Table['nest'] {
  const { kind, constraints } = column.type;
  const mayBeEmpty = (kind === 'string' || kind === 'bytes' || kind === 'any') && !constraints.minLength;
  const index = columns.push({ ...column, alwaysFilled: column.alwaysFilled && !mayBeEmpty }) - 1;
  return (values) => values[index];
}

/** A model inside itself can't be laid flat, so it takes one column, as a list does. */
function addFields(columns: Column[], parent: Column, enclosing: readonly BodyType[]): Table['nest'] {
  const parts = parent.type.fields.map((field) => {
    const column = columnOf(field, parent);
    const start = columns.length;
    const flat = field.type.fields.length > 0 && !enclosing.includes(field.type);
    const nest = flat ? addFields(columns, column, [...enclosing, field.type]) : addColumn(columns, column);
    const optional = field.optional || field.readOnly;
    return { name: field.name, nest, start, end: columns.length, optional, nullable: field.nullable };
  });
  return (values) => {
    const data: Record<string, unknown> = {};
    for (const { name, nest, start, end, optional, nullable } of parts) {
      if (!(optional || nullable) || !isEmpty(values, start, end)) data[name] = nest(values);
      else if (!optional) data[name] = null;
    }
    return data;
  };
}

function columnOf(field: BodyField, parent: Column): Column {
  const prefixes = parent.path.length === 0 ? [''] : parent.names.map((name) => `${name}.`);
  const names = prefixes.flatMap((prefix) => [field.name, ...field.aliases].map((name) => prefix + name));
  const required = parent.required && !field.optional && !field.readOnly;
  return {
    name: names[0] as string,
    names,
    path: [...parent.path, field.name],
    type: field.type,
    required,
    alwaysFilled: parent.alwaysFilled && required && !field.nullable,
  };
}

function isEmpty(values: readonly unknown[], start: number, end: number): boolean {
  for (let index = start; index < end; index++) if (values[index] !== undefined && values[index] !== '') return false;
  return true;
}

/** Reads a compound value, which a column holds as JSON. In an `Object`, whatever is no JSON list or object stays text. */
export function parseJsonCell(text: string, type: BodyType, broken: BrokenParts): unknown {
  if (text === '' || (type.kind === 'any' && !/^[[{]/.test(text))) return text;
  try {
    return JSON.parse(text);
  } catch {
    if (type.kind === 'any') return text;
    return broken.add(
      `Expected JSON, such as ${type.kind === 'list' ? '["a","b"]' : '{"a":1}'}, but found ${quote(text)}.`,
    );
  }
}
