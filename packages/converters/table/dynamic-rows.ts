// Reads the rows of a type that declares no columns: an `Object`, a map, a tuple or a union. Which
// columns there are is known only from the file.
import type { BodyType } from '#core/public';
import { getOwn, objectAt, quote, setOwn, type Dictionary } from '#internal';
import type { PartErrors } from '../shared/part-errors';
import { VALUE_COLUMN } from './columns';

/** Reads a cell as data for `type`, or else as part of an `Object`. An empty cell gives `''`. */
type CellReader = (position: number, type?: BodyType) => unknown;

/** Turns one row of `width` cells into data for `fromText`. */
export type DynamicRowMapper = (width: number, readCell: CellReader, errors: PartErrors) => unknown;

/** Where in a map a column's values belong. */
interface MapTarget {
  /** The keys that lead to the object that holds the value. */
  readonly parentKeys: readonly string[];
  readonly key: string;
  readonly type: BodyType;
  /** The value is a required string, so an empty cell means `''` if the row has its parent. */
  readonly keepsEmpty: boolean;
}

/**
 * Finding a heading's target takes time in the square of its dots. Any dots beyond this many count
 * as part of the last key.
 */
const MAX_DOTS = 64;

/** `headings` is undefined for a file with no header, whose rows are read as lists. */
export function createDynamicRowMapper(
  rowType: BodyType,
  headings: readonly string[] | undefined,
): DynamicRowMapper {
  if (!headings) {
    return (width, readCell) => Array.from({ length: width }, (_, position) => readCell(position));
  }
  if (isTypedMap(rowType)) return createMapRowMapper(rowType, headings);

  const hasOnlyValueColumn = headings.length === 1 && headings[0] === VALUE_COLUMN;
  if (hasOnlyValueColumn && isTupleOrUnion(rowType)) {
    return (_width, readCell) => readCell(0, rowType);
  }

  return (_width, readCell) => {
    const entries = headings.flatMap((heading, position): [string, unknown][] =>
      heading === '' ? [] : [[heading, readCell(position)]],
    );
    return Object.fromEntries(entries);
  };
}

/** Whether the type is a map whose values are anything but an `Object`. */
function isTypedMap({ values }: BodyType): boolean {
  if (!values) return false;
  return values.kind !== 'any' || values.values !== undefined;
}

function isTupleOrUnion(type: BodyType): boolean {
  const { kind, values, jsonSchema } = type;
  if (kind !== 'any' || values) return false;
  if (!jsonSchema) return !type.is(Object);
  return ['type', 'anyOf', 'oneOf'].some((keyword) => keyword in jsonSchema);
}

/** What is nested in a map has dotted headings: `en.title` gives `{ en: { title } }`. */
function createMapRowMapper(mapType: BodyType, headings: readonly string[]): DynamicRowMapper {
  const columns = headings.flatMap((heading, position) => {
    const target = heading === '' ? undefined : findTarget(mapType, heading);
    return target ? [{ ...target, heading, position }] : [];
  });

  return (_width, readCell, errors) => {
    const data: Dictionary = {};
    const emptyTargets: MapTarget[] = [];
    const createObject = (): Dictionary => {
      errors.itemCounter.add(1);
      return {};
    };

    for (const column of columns) {
      const value = readCell(column.position, column.type);
      if (value === '') {
        if (column.keepsEmpty) emptyTargets.push(column);
        continue;
      }

      const parent = objectAt(data, column.parentKeys, createObject);
      if (!parent || getOwn(parent, column.key) !== undefined) {
        return errors.add(
          `The column ${quote(column.heading)} is part of a value that another column gives. ` +
            'Keep one.',
        );
      }
      setOwn(parent, column.key, value);
    }

    // The empty cells come last, since the filled ones decide which objects exist.
    for (const { parentKeys, key } of emptyTargets) {
      const parent = objectAt(data, parentKeys);
      if (parent) setOwn(parent, key, getOwn(parent, key) ?? '');
    }
    return data;
  };
}

/**
 * A dot in a heading may separate two keys, or be part of one. Of the ways to split the heading,
 * this takes the first that leads to a declared value.
 */
function findTarget(mapType: BodyType, heading: string): MapTarget | undefined {
  const dots = dotOffsetsOf(heading);
  const searchedOffsets = new Map<BodyType, Set<number>>();

  /** Looks in `type` for the part of the heading from the offset `start` on. */
  function search(type: BodyType, start: number): MapTarget | undefined {
    const offsets = searchedOffsets.get(type) ?? new Set();
    if (offsets.has(start)) return undefined;
    offsets.add(start);
    searchedOffsets.set(type, offsets);

    for (const dot of dots.filter((offset) => offset >= start)) {
      const parentKey = heading.slice(start, dot);
      for (const child of childrenAt(type, parentKey)) {
        const target = search(child.type, dot + 1);
        if (target) return { ...target, parentKeys: [parentKey, ...target.parentKeys] };
      }
    }

    const key = heading.slice(start);
    const [child] = childrenAt(type, key);
    if (!child) return undefined;
    const keepsEmpty = !child.optional && ['string', 'bytes'].includes(child.type.kind);
    return { parentKeys: [], key, type: child.type, keepsEmpty };
  }

  return search(mapType, 0);
}

function dotOffsetsOf(heading: string): number[] {
  const offsets: number[] = [];
  let offset = heading.indexOf('.');
  while (offset >= 0 && offsets.length < MAX_DOTS) {
    offsets.push(offset);
    offset = heading.indexOf('.', offset + 1);
  }
  return offsets;
}

/** What a type may hold under a key. A `oneOf` may have one answer for each of its members. */
function childrenAt(type: BodyType, key: string): { type: BodyType; optional: boolean }[] {
  if (type.members) return [...type.members.values()].flatMap((member) => childrenAt(member, key));
  if (type.values) return [{ type: type.values, optional: false }];
  if (type.kind === 'any') return [{ type, optional: true }];
  return type.fields.filter(({ name }) => name === key);
}
