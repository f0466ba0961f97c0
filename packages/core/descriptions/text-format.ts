import { checkOptions, withoutUndefined, type Dictionary } from '#internal';
import type { Spelling, TableOptions } from '../declarations/spelling';
import { DatePattern } from '../text/date-pattern';
import type { Declaration, Description, FormattedDescription } from './description';
import { isScalar, unwrap, wireKindOf } from './wire-kind';

/** Gives a type its `text` option. Throws for one that can't work. */
export function withTextFormat(
  type: Description,
  given: Spelling,
  declared: Declaration | undefined,
): FormattedDescription {
  checkOptionTypes('text', given, {
    date: 'string',
    unit: 'string',
    separator: 'string',
    parse: 'function',
    format: 'function',
  });
  const text: Spelling = withoutUndefined(given);
  const bare = unwrap(type);
  const single =
    bare.kind === 'list' && bare.item !== undefined && isScalar(bare.item) ? bare.item : type;
  const kind = wireKindOf(single);
  if (text.separator !== undefined && single === type)
    throw new Error('text.separator is for a list of single values');
  if (text.unit !== undefined && !['number', 'bigint', 'string'].includes(kind))
    throw new Error(`text.unit doesn't apply to ${type.name}`);
  if (text.date !== undefined && !['date', 'string'].includes(kind))
    throw new Error(`text.date doesn't apply to ${type.name}`);
  if (text.date !== undefined) DatePattern.of(text.date);
  if (
    [text.date, text.unit, 'parse' in text || undefined].filter((each) => each !== undefined)
      .length > 1
  ) {
    throw new Error('text takes only one of date, unit and parse');
  }
  if (!isScalar(type) && text.separator === undefined && 'parse' in text !== 'format' in text) {
    throw new Error(`as one piece of text, ${type.name} needs both text.parse and text.format`);
  }
  return Object.freeze({
    kind: 'formatted',
    name: type.name,
    direction: type.direction,
    declared,
    type,
    text,
  });
}

export function checkTableOptions(table: TableOptions): TableOptions {
  checkOptionTypes('table', table, { label: 'string', column: 'string' });
  if (!/^[A-Z]{1,3}$/.test(table.column ?? 'A'))
    throw new Error("table.column is a column's letter, such as 'H'");
  return table;
}

/** Throws for an option that is unknown, empty or of another type. Not every runner checks types. */
export function checkOptionTypes(
  owner: string,
  options: object,
  types: Readonly<Record<string, string>>,
): void {
  checkOptions(owner, options as Dictionary, Object.keys(types));
  for (const [key, value] of Object.entries(options)) {
    if (value !== undefined && (typeof value !== types[key] || value === ''))
      throw new Error(`${owner}.${key} takes a ${types[key] ?? ''}`);
  }
}
