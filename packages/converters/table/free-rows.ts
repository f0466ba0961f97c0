import type { BodyType } from '#core/public';
import { VALUE_COLUMN } from './columns';

type Members = Record<string, unknown>;

/** Where a column's cells belong in a map. */
interface Place {
  readonly keys: readonly string[];
  readonly type: BodyType;
  /** An empty cell is a value there: a required string, in an object that the row has. */
  readonly keepsEmpty: boolean;
}

/** Gives a cell as data of a type, or as part of an `Object`. An empty one is `''`. */
type CellReader = (index: number, type?: BodyType) => unknown;

export type RowReader = (width: number, cellAt: CellReader) => unknown;

/** For a row that has no columns of its own: an `Object`, or a type that is written as one. With no `names`, it is a list. */
export function freeRowReader(row: BodyType, names: readonly string[] | undefined): RowReader {
  if (!names) return (width, cellAt) => Array.from({ length: width }, (_, index) => cellAt(index));
  if (row.values && (row.values.kind !== 'any' || row.values.values)) return mapReader(row, names);
  if (names.length === 1 && names[0] === VALUE_COLUMN && !row.values && isTupleOrUnion(row))
    return (_, cellAt) => cellAt(0, row);
  return (_, cellAt) =>
    Object.fromEntries(names.flatMap((name, index) => (name === '' ? [] : [[name, cellAt(index)]])));
}

function isTupleOrUnion(type: BodyType): boolean {
  const { jsonSchema } = type;
  return (
    type.kind === 'any' && (jsonSchema ? ['type', 'anyOf', 'oneOf'].some((key) => key in jsonSchema) : !type.is(Object))
  );
}

/** What is nested in a map has dotted columns. */
function mapReader(map: BodyType, names: readonly string[]): RowReader {
  const places = names.map((name) => (name === '' ? undefined : placeOf(map, name)));
  return (_, cellAt) => {
    const data: Members = Object.create(null) as Members;
    const cells = places.map((place, index) => place && { ...place, value: cellAt(index, place.type) });
    // The filled cells first, since they say which objects there are.
    for (const cell of cells) if (cell && cell.value !== '') put(data, cell.keys, cell.value, true);
    for (const cell of cells) if (cell?.value === '' && cell.keepsEmpty) put(data, cell.keys, '', false);
    return data;
  };
}

/** Of the ways to split a dotted name, the first that leads to a declared value. */
function placeOf(type: BodyType, name: string): Place | undefined {
  for (let dot = name.indexOf('.'); dot >= 0; dot = name.indexOf('.', dot + 1)) {
    const key = name.slice(0, dot);
    for (const part of partsOf(type, key)) {
      const rest = placeOf(part.type, name.slice(dot + 1));
      if (rest) return { ...rest, keys: [key, ...rest.keys] };
    }
  }
  const [part] = partsOf(type, name);
  return (
    part && {
      keys: [name],
      type: part.type,
      keepsEmpty: !part.optional && ['string', 'bytes'].includes(part.type.kind),
    }
  );
}

function partsOf(type: BodyType, key: string): { type: BodyType; optional: boolean }[] {
  if (type.members) return [...type.members.values()].flatMap((member) => partsOf(member, key));
  if (type.values) return [{ type: type.values, optional: false }];
  return type.kind === 'any' ? [{ type, optional: true }] : type.fields.filter(({ name }) => name === key);
}

function put(data: Members, [key = '', ...rest]: readonly string[], value: unknown, create: boolean): void {
  // A cell of JSON gives ordinary objects, whose inherited keys lead to their prototypes.
  if (!Object.hasOwn(data, key) && (create || rest.length === 0)) {
    const own: unknown = rest.length === 0 ? value : Object.create(null);
    Object.defineProperty(data, key, { value: own, enumerable: true, writable: true, configurable: true });
  }
  const inner = Object.hasOwn(data, key) ? data[key] : undefined;
  if (rest.length > 0 && typeof inner === 'object' && inner !== null) put(inner as Members, rest, value, create);
}
