import type { BodyType } from '#core/public';
import { quote } from '#internal';
import { isCompound } from '../shared/is-compound';
import type { PartErrors } from '../shared/part-errors';

/** A cell's text as data for `fromText`. `type` is undefined for a part of an `Object`. */
export function readTextCell(
  text: string,
  type: BodyType | undefined,
  errors: PartErrors,
): unknown {
  return type && isCompound(type) ? parseJsonCell(text, type, errors) : text;
}

/**
 * Reads a list or an object, which a single cell holds as JSON. For the type `Object`, whatever is
 * not a JSON list or object stays text.
 */
export function parseJsonCell(text: string, type: BodyType, errors: PartErrors): unknown {
  const acceptsText = type.kind === 'any';
  if (text === '') return text;
  if (acceptsText && !/^[[{]/.test(text)) return text;

  // The value itself counts towards the `items` limit, and so does what is inside it.
  errors.itemCounter.add(1);
  errors.itemCounter.addJson(text);

  try {
    return JSON.parse(text);
  } catch {
    return acceptsText ? text : errors.add(invalidJsonMessage(text, type));
  }
}

function invalidJsonMessage(text: string, type: BodyType): string {
  const example = type.kind === 'list' ? '["a","b"]' : '{"a":1}';
  const message = `Expected JSON, such as ${example}, but found ${quote(text)}.`;

  const isScalarList = type.item && !isCompound(type.item);
  if (!isScalarList) return message;
  return `${message} The field's option text.separator reads a list in a cell.`;
}
