import type { BodyType } from '#core/public';
import { BrokenParts } from '../shared/broken-parts';
import { tableOf } from '../shared/columns';
import { isCompound } from '../shared/is-compound';
import { parseJsonCell } from '../shared/json-cell';

/** Data for `fromText`, from named values such as a form's or a query's. A nested field's name is dotted. */
export function nestFields(type: BodyType, valuesOf: (name: string, type: BodyType) => string[]): unknown {
  const { columns, nest } = tableOf(type);
  const broken = new BrokenParts();
  const cells = columns.map((column) => {
    const texts = column.names.flatMap((name) => valuesOf(name, column.type));
    // One empty text leaves a single value out, and makes a list empty.
    return texts.length > 1 || (column.type.item && texts.length > 0) ? texts : texts[0];
  });
  return nest(cells, (cell, column) => gatherValues([cell ?? []].flat(), column.type, broken));
}

/** The values given under one name, as data for `fromText`. Only a list takes several. */
export function gatherValues(values: readonly string[], type: BodyType, broken = new BrokenParts()): unknown {
  const parse = (text: string, as: BodyType): unknown => (isCompound(as) ? parseJsonCell(text, as, broken) : text);
  const [first] = values;
  if (first === undefined) return undefined;
  if (type.item)
    return values.length === 1 && first === '' ? [] : values.map((text) => parse(text, type.item as BodyType));
  return values.length === 1
    ? parse(first, type)
    : broken.add(`Expected one value, but found ${values.length}. Send it once.`);
}
