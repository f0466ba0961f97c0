// Flattens a type into columns, and nests a record's cells back into the type's shape.
import { bodyTypeOf, type BodyField, type BodyType } from '#core/public';
import type { Dictionary } from '#internal';
import { hasFields, holdsText } from '../shared/is-compound';
import { positionOf } from './column-letters';

/** One value of a flattened type, as in a CSV row or a form. */
export interface Column {
  /** `title`, or `author.name` for a nested field. */
  readonly name: string;
  /** The name, and the other names that the fields' aliases give it. */
  readonly names: readonly string[];
  /** The headings by which it is found, if those are not its `names` and its `heading`. */
  readonly acceptedNames?: readonly string[];
  /** What is written in the header: the name, or the field's `table.label`. */
  readonly heading: string;
  /** The position, from 0, that the field's `table.column` fixes. */
  readonly position?: number | undefined;
  /** The field's `table.format` and `table.width`, for a workbook. */
  readonly format?: string | undefined;
  readonly width?: number | undefined;
  /** Where the members of a `oneOf` share the column: the types that they give it. */
  readonly memberTypes?: readonly BodyType[];
  /** The keys that lead to the value in plain data, such as `['author', 'name']`. */
  readonly path: readonly string[];
  readonly type: BodyType;
  readonly description?: string | undefined;
  readonly required: boolean;
  /** An import was told its heading, so the header must have it even if it is optional. */
  readonly isMapped?: boolean;
  /** No valid record leaves the cell empty. False for a required string, which may be `''`. */
  readonly alwaysFilled: boolean;
}

/**
 * Nests one record's cells, which are in the columns' order, into data for `fromText`. `read` turns
 * a single cell into data.
 */
type Nest = <Cell>(
  cells: readonly Cell[],
  read: (cell: Cell, column: Column) => unknown,
) => unknown;

/** A type as a table. */
export interface TableSchema {
  readonly columns: readonly Column[];
  readonly nest: Nest;
}

/** The columns that make up one value: a single one for a scalar, several for a model. */
interface ColumnGroup {
  /** Indexes into the schema's columns. */
  readonly indexes: readonly number[];
  readonly nest: Nest;
}

/** One member of a `oneOf`, flattened as if it stood alone. */
interface MemberSchema extends TableSchema {
  readonly tag: string;
  readonly type: BodyType;
}

/** The name of the only column of a type that has no fields, such as `String`. */
export const VALUE_COLUMN = 'value';

const schemas = new WeakMap<BodyType, TableSchema>();

export function tableSchemaOf(type: BodyType): TableSchema {
  let schema = schemas.get(type);
  if (!schema) {
    schema = createTableSchema(type);
    schemas.set(type, schema);
  }
  return schema;
}

function createTableSchema(type: BodyType): TableSchema {
  const isModel = type.kind === 'model';
  const name = isModel ? '' : VALUE_COLUMN;
  const root: Column = {
    name,
    names: [name],
    heading: name,
    path: [],
    type,
    required: true,
    alwaysFilled: true,
  };

  const columns: Column[] = [];
  const { nest } = isModel ? addModel(columns, root, []) : addColumn(columns, root);
  return { columns: withDistinctHeadings(columns), nest };
}

function addColumn(columns: Column[], column: Column): ColumnGroup {
  const index = columns.length;
  columns.push({ ...column, alwaysFilled: column.alwaysFilled && !acceptsEmptyText(column.type) });
  return { indexes: [index], nest: (cells, read) => read(cells[index] as never, column) };
}

function acceptsEmptyText(type: BodyType): boolean {
  const { kind, constraints, values, text } = type;
  const isSeparatedList = text?.separator !== undefined;
  const isUntyped = kind === 'any' && !values;
  const takesAnyText = holdsText(type) || kind === 'bytes' || isUntyped;
  return isSeparatedList || (takesAnyText && !constraints.minLength);
}

/** `parent` describes the model as if it were one column. `ancestors` are the models around it. */
function addModel(columns: Column[], parent: Column, ancestors: readonly BodyType[]): ColumnGroup {
  const { members } = parent.type;
  const models = [...ancestors, parent.type];
  if (members) return addMembers(columns, parent, members, models);
  return addFields(columns, parent, models);
}

function addFields(columns: Column[], parent: Column, ancestors: readonly BodyType[]): ColumnGroup {
  const fields = parent.type.fields.map((field) => {
    const column = columnOf(field, parent);
    // A model that contains itself can't be flattened, so it takes one column, as a list does.
    const canFlatten = hasFields(field.type) && !ancestors.includes(field.type);
    const group = canFlatten ? addModel(columns, column, ancestors) : addColumn(columns, column);
    return {
      ...group,
      name: field.name,
      optional: field.optional || field.readOnly,
      nullable: field.nullable,
    };
  });

  return {
    indexes: fields.flatMap(({ indexes }) => indexes),
    nest(cells, read): unknown {
      const data: Dictionary = {};
      for (const { name, nest, indexes, optional, nullable } of fields) {
        if (optional && areEmpty(cells, indexes)) continue;
        const isNull = nullable && areEmpty(cells, indexes);
        data[name] = isNull ? null : nest(cells, read);
      }
      return data;
    },
  };
}

/**
 * A `oneOf` has the columns of all its members, each name once. The first is the discriminator,
 * whose cell says as which member a record is nested.
 */
function addMembers(
  columns: Column[],
  parent: Column,
  memberTypes: ReadonlyMap<string, BodyType>,
  ancestors: readonly BodyType[],
): ColumnGroup {
  const members = Array.from(memberTypes, ([tag, type]): MemberSchema => {
    const memberColumns: Column[] = [];
    const { nest } = addFields(memberColumns, { ...parent, type }, ancestors);
    return { tag, type, columns: memberColumns, nest };
  });

  const tagIndex = columns.length;
  const indexByName = new Map<string, number>();
  for (const { name } of members.flatMap((member) => member.columns)) {
    if (indexByName.has(name)) continue;
    indexByName.set(name, columns.length);
    columns.push(mergeColumnsNamed(name, members));
  }

  const nestByTag = new Map(
    members.map((member) => [member.tag, createMemberNest(member, indexByName, columns, parent)]),
  );
  const { discriminator = '' } = parent.type;
  const readTag: Nest = (cells, read) =>
    read(cells[tagIndex] as never, columns[tagIndex] as Column);

  return {
    indexes: [...indexByName.values()],
    nest(cells, read): unknown {
      const nestMember = nestByTag.get(String(readTag(cells, read)).trim());
      // An unknown tag is passed on alone, for binding to report.
      return nestMember ? nestMember(cells, read) : { [discriminator]: readTag(cells, read) };
    },
  };
}

/** Nests a record as one member of a `oneOf`. `indexByName` has the columns of all members. */
function createMemberNest(
  member: MemberSchema,
  indexByName: ReadonlyMap<string, number>,
  columns: readonly Column[],
  parent: Column,
): Nest {
  const memberIndexes = member.columns.map(({ name }) => indexByName.get(name) as number);
  const otherIndexes = [...indexByName.values()].filter((index) => !memberIndexes.includes(index));
  const forbiddenIndexes = member.type.strict ? otherIndexes : [];

  return (cells, read) => {
    const memberCells = memberIndexes.map((index) => cells[index] as never);
    const data = member.nest(memberCells, read) as Dictionary;

    // A strict member gets the other members' filled cells too, so that binding refuses them.
    for (const index of forbiddenIndexes) {
      if (areEmpty(cells, [index])) continue;
      const key = columns[index]?.path[parent.path.length] ?? '';
      data[key] ??= cells[index];
    }
    return data;
  };
}

/** The one column for all members that have this name. Each still reads it by its own type. */
function mergeColumnsNamed(name: string, members: readonly MemberSchema[]): Column {
  const perMember = members.map(({ columns }) => columns.find((column) => column.name === name));
  const declared = perMember.filter((column) => column !== undefined);
  const [first] = declared as [Column];
  const haveSameKind = declared.every(({ type }) => type.kind === first.type.kind);

  return {
    ...first,
    names: [...new Set(declared.flatMap(({ names }) => names))],
    type: haveSameKind ? first.type : bodyTypeOf(String, 'request'),
    memberTypes: [...new Set(declared.flatMap(({ type, memberTypes }) => memberTypes ?? [type]))],
    required: perMember.every((column) => column?.required),
    alwaysFilled: perMember.every((column) => column?.alwaysFilled),
  };
}

function columnOf(field: BodyField, parent: Column): Column {
  const prefixes = parent.path.length === 0 ? [''] : parent.names.map((name) => `${name}.`);
  const fieldNames = [field.name, ...field.aliases];
  const names = prefixes.flatMap((prefix) => fieldNames.map((name) => prefix + name));
  const letters = field.table?.column;
  const required = parent.required && !field.optional && !field.readOnly;

  return {
    name: names[0] as string,
    names,
    heading: headingOf(field, parent),
    position: letters === undefined ? undefined : positionOf(letters),
    format: field.table?.format,
    width: field.table?.width,
    path: [...parent.path, field.name],
    type: field.type,
    description: field.description,
    required,
    alwaysFilled: parent.alwaysFilled && required && !field.nullable,
  };
}

/**
 * A label is the whole heading: `Surname`, and not `author.Surname`. Only where the parent has a
 * label too are the two joined: `Writer.Surname`.
 */
function headingOf({ name, table }: BodyField, parent: Column): string {
  const label = table?.label;
  if (parent.path.length === 0) return label ?? name;

  const parentHasLabel = parent.heading !== parent.name;
  if (label !== undefined && !parentHasLabel) return label;
  return `${parent.heading}.${label ?? name}`;
}

/**
 * One model in two fields would give two columns the same label. Each then gets its field's name as
 * a prefix: `billing.City` and `shipping.City`.
 */
function withDistinctHeadings(columns: readonly Column[]): Column[] {
  return columns.map((column) => {
    const { heading, path } = column;
    const isNested = path.length > 1;
    const isDuplicate = columns.some((other) => other !== column && other.heading === heading);
    if (!isNested || !isDuplicate) return column;
    return { ...column, heading: [...path.slice(0, -1), heading].join('.') };
  });
}

function areEmpty(cells: readonly unknown[], indexes: readonly number[]): boolean {
  for (const index of indexes) {
    if (cells[index] !== undefined && cells[index] !== '') return false;
  }
  return true;
}
