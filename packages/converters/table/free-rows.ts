import type { BodyType } from '#core/public';
import { getOwn, objectAt, quote, setOwn, type Dictionary } from '#internal';
import type { PartErrors } from '../shared/part-errors';
import { VALUE_COLUMN } from './columns';

/** Where a column's cells belong in a map. */
interface Target {
  /** The keys that lead to the object that holds the value. */
  readonly parents: readonly string[];
  readonly key: string;
  readonly type: BodyType;
  /** An empty cell is a value there: a required string, in an object that the row has. */
  readonly keepsEmpty: boolean;
}

/** Gives a cell as data of a type, or as part of an `Object`. An empty one is `''`. */
type CellReader = (index: number, type?: BodyType) => unknown;

export type RowReader = (width: number, cellAt: CellReader, broken: PartErrors) => unknown;

/** The search for a heading's target takes the square of its dots in time, so later dots are part of the last key. */
const MAX_DOTS = 64;

/** For a row that has no columns of its own: an `Object`, or a type that is written as one. With no `names`, it is a list. */
export function freeRowReader(row: BodyType, names: readonly string[] | undefined): RowReader {
  if (!names) return (width, cellAt) => Array.from({ length: width }, (_, index) => cellAt(index));
  if (row.values && (row.values.kind !== 'any' || row.values.values)) return mapReader(row, names);
  if (names.length === 1 && names[0] === VALUE_COLUMN && !row.values && isTupleOrUnion(row))
    return (_, cellAt) => cellAt(0, row);
  return (_, cellAt) =>
    Object.fromEntries(
      names.flatMap((name, index) => (name === '' ? [] : [[name, cellAt(index)]])),
    );
}

function isTupleOrUnion(type: BodyType): boolean {
  const { jsonSchema } = type;
  return (
    type.kind === 'any' &&
    (jsonSchema ? ['type', 'anyOf', 'oneOf'].some((key) => key in jsonSchema) : !type.is(Object))
  );
}

/** What is nested in a map has dotted columns. */
function mapReader(map: BodyType, names: readonly string[]): RowReader {
  const columns = names.flatMap((name, index) => {
    const target = name === '' ? undefined : targetOf(map, name);
    return target ? [{ ...target, name, index }] : [];
  });
  return (_, cellAt, broken) => {
    const data: Dictionary = {};
    const create = (): Dictionary => (broken.items.add(1), {});
    const empty: Target[] = [];
    for (const column of columns) {
      const value = cellAt(column.index, column.type);
      if (value === '' && column.keepsEmpty) empty.push(column);
      if (value === '') continue;
      const holder = objectAt(data, column.parents, create);
      if (!holder || getOwn(holder, column.key) !== undefined)
        return broken.add(
          `The column ${quote(column.name)} is part of a value that another column gives. Keep one.`,
        );
      setOwn(holder, column.key, value);
    }
    // Only now, since the filled cells say which objects there are.
    for (const { parents, key } of empty) {
      const holder = objectAt(data, parents);
      if (holder) setOwn(holder, key, getOwn(holder, key) ?? '');
    }
    return data;
  };
}

/** Of the ways to split a dotted name, the first that leads to a declared value. */
function targetOf(map: BodyType, name: string): Target | undefined {
  const dots: number[] = [];
  for (
    let at = name.indexOf('.');
    at >= 0 && dots.length < MAX_DOTS;
    at = name.indexOf('.', at + 1)
  )
    dots.push(at);
  /** For each type, the offsets in the name from which it has been searched. */
  const searched = new Map<BodyType, Set<number>>();
  const search = (type: BodyType, start: number): Target | undefined => {
    const starts = searched.get(type) ?? new Set();
    if (starts.has(start)) return undefined;
    searched.set(type, starts.add(start));
    for (const dot of dots.filter((each) => each >= start)) {
      const key = name.slice(start, dot);
      for (const part of partsOf(type, key)) {
        const rest = search(part.type, dot + 1);
        if (rest) return { ...rest, parents: [key, ...rest.parents] };
      }
    }
    const key = name.slice(start);
    const [part] = partsOf(type, key);
    if (!part) return undefined;
    const keepsEmpty = !part.optional && ['string', 'bytes'].includes(part.type.kind);
    return { parents: [], key, type: part.type, keepsEmpty };
  };
  return search(map, 0);
}

function partsOf(type: BodyType, key: string): { type: BodyType; optional: boolean }[] {
  if (type.members) return [...type.members.values()].flatMap((member) => partsOf(member, key));
  if (type.values) return [{ type: type.values, optional: false }];
  return type.kind === 'any'
    ? [{ type, optional: true }]
    : type.fields.filter(({ name }) => name === key);
}
