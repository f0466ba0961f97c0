import type { BodyType } from '#core/public';
import type { BrokenParts } from '../shared/broken-parts';
import { isCompound } from '../shared/is-compound';
import { VALUE_COLUMN } from './columns';
import { parseJsonCell } from './json-cell';

type Members = Record<string, unknown>;

/** Where a column's cells belong in a map. */
interface Place {
  readonly keys: readonly string[];
  readonly type: BodyType;
  /** An empty cell is a value there: a required string, in an object that the row has. */
  readonly keepsEmpty: boolean;
}

export type RowReader = (cells: readonly string[], broken: BrokenParts) => unknown;

/** For a type that is written as an `Object` is, but declares what it holds. Undefined where a row is just its cells by name. */
export function freeRowReader(row: BodyType, names: readonly string[]): RowReader | undefined {
  if (row.values) return row.values.kind === 'any' && !row.values.values ? undefined : mapReader(row, names);
  const isOneValue = names.length === 1 && names[0] === VALUE_COLUMN;
  return isOneValue && isTupleOrUnion(row)
    ? ([text = ''], broken): unknown => parseJsonCell(text, row, broken)
    : undefined;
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
  return (cells, broken) => {
    const data: Members = Object.create(null) as Members;
    // The filled cells first, since they say which objects there are.
    for (const filled of [true, false]) {
      places.forEach((place, index) => {
        const text = cells[index] ?? '';
        if (!place || filled !== (text !== '') || !(filled || place.keepsEmpty)) return;
        put(data, place.keys, isCompound(place.type) ? parseJsonCell(text, place.type, broken) : text, filled);
      });
    }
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
  if (rest.length === 0) data[key] ??= value;
  else if (create || key in data) {
    const inner: unknown = (data[key] ??= Object.create(null));
    if (typeof inner === 'object') put(inner as Members, rest, value, create);
  }
}
