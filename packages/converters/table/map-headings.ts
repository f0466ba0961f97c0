import { getOwn } from '#internal';
import { acceptedNamesOf, normalizeName } from './column-names';
import type { Column, TableSchema } from './columns';

/**
 * A type's columns as one file heads them. A field that is mapped must be under its heading, and no
 * other field is found by that heading.
 */
export function withHeadings(
  schema: TableSchema,
  headingsByField: Readonly<Record<string, string | undefined>> = {},
): TableSchema {
  const mappedHeadings = Object.values(headingsByField).flatMap((heading) => heading ?? []);
  if (mappedHeadings.length === 0) return schema;

  const takenNames = new Set(mappedHeadings.map(normalizeName));
  const columns = schema.columns.map((column): Column => {
    const heading = getOwn(headingsByField, column.name);
    if (typeof heading === 'string') {
      return { ...column, heading, acceptedNames: [heading], position: undefined, isMapped: true };
    }

    const isFree = (name: string): boolean => !takenNames.has(normalizeName(name));
    return { ...column, acceptedNames: acceptedNamesOf(column).filter(isFree) };
  });
  return { ...schema, columns };
}
