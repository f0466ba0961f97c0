// Matches the cells of a header with a type's columns.
import type { Column, TableSchema } from './columns';

/** How many of a name's first characters `namePatternOf` compares. */
const MAX_PREFIX_LENGTH = 6;

interface NameIndex {
  readonly byExactName: ReadonlyMap<string, Column>;
  /** A name that several columns share once normalized maps to `undefined`. */
  readonly byNormalizedName: ReadonlyMap<string, Column | undefined>;
}

const nameIndexes = new WeakMap<TableSchema, NameIndex>();
const namePatterns = new WeakMap<TableSchema, RegExp>();

/** Drops what people vary in a name, so that `First Name` and `first_name` are both `firstname`. */
export function normalizeName(name: string): string {
  return name
    .normalize('NFC')
    .toLowerCase()
    .replace(/[\s_.-]/g, '');
}

/**
 * The column that a header cell names. Two columns whose names differ only in case or punctuation
 * are each found by their exact name alone.
 */
export function findColumn(schema: TableSchema, name: string): Column | undefined {
  let index = nameIndexes.get(schema);
  if (!index) {
    index = indexByName(schema.columns);
    nameIndexes.set(schema, index);
  }
  return index.byExactName.get(name) ?? index.byNormalizedName.get(normalizeName(name));
}

function indexByName(columns: readonly Column[]): NameIndex {
  const byExactName = new Map<string, Column>();
  // An empty cell names no column.
  const byNormalizedName = new Map<string, Column | undefined>([['', undefined]]);

  for (const column of columns) {
    for (const name of acceptedNamesOf(column)) {
      const key = normalizeName(name);
      const isAmbiguous = byNormalizedName.has(key) && byNormalizedName.get(key) !== column;
      byExactName.set(name, column);
      byNormalizedName.set(key, isAmbiguous ? undefined : column);
    }
  }

  // A column's heading wins over another field's name or alias.
  for (const column of columns) {
    if (acceptedNamesOf(column).includes(column.heading)) byExactName.set(column.heading, column);
  }

  return { byExactName, byNormalizedName };
}

/**
 * A pattern that matches every cell that names a column, and few others. Unlike `findColumn`, it is
 * quick enough to try on every cell of a file.
 */
export function namePatternOf(schema: TableSchema): RegExp {
  const cached = namePatterns.get(schema);
  if (cached) return cached;

  const names = new Set(schema.columns.flatMap(acceptedNamesOf).map(normalizeName));
  const prefixes = Array.from(names, prefixPatternOf);
  const pattern = new RegExp(`^[\\s_.'="-]*(?:${prefixes.join('|')})`, 'i');
  namePatterns.set(schema, pattern);
  return pattern;
}

/**
 * The pattern for a name's first characters, with any punctuation between them. It stops before the
 * first character outside ASCII, whose case and composition may vary in more ways.
 */
function prefixPatternOf(normalizedName: string): string {
  const asciiPrefix = /^[a-z\d]*/.exec(normalizedName)?.[0] ?? '';
  return [...asciiPrefix.slice(0, MAX_PREFIX_LENGTH)].join('[\\s_.-]*');
}

export function acceptedNamesOf({ acceptedNames, names, heading }: Column): readonly string[] {
  return acceptedNames ?? [...names, heading];
}
