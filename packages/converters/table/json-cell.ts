import type { BodyType } from '#core/public';
import { quote } from '#internal';
import type { PartErrors } from '../shared/part-errors';
import { isCompound } from '../shared/is-compound';

/** Reads a compound value, which a column holds as JSON. In an `Object`, whatever is no JSON list or object stays text. */
export function parseJsonCell(text: string, type: BodyType, broken: PartErrors): unknown {
  if (text === '' || (type.kind === 'any' && !/^[[{]/.test(text))) return text;
  broken.items.add(1);
  broken.items.addJson(text);
  try {
    return JSON.parse(text);
  } catch {
    if (type.kind === 'any') return text;
    const hint =
      type.item && !isCompound(type.item)
        ? " The field's option text.separator reads a list in a cell."
        : '';
    return broken.add(
      `Expected JSON, such as ${type.kind === 'list' ? '["a","b"]' : '{"a":1}'}, but found ${quote(text)}.${hint}`,
    );
  }
}

/** A cell's text as data for `fromText`. With no type, as part of an `Object`. */
export function textAsData(text: string, type: BodyType | undefined, broken: PartErrors): unknown {
  return type && isCompound(type) ? parseJsonCell(text, type, broken) : text;
}
