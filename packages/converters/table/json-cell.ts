import type { BodyType } from '#core/public';
import { getOwn, isObject, quote } from '#internal';
import { isCompound } from '../shared/is-compound';
import { jsonSourceFinder } from '../shared/json-source';
import type { PartErrors, PartFault } from '../shared/part-errors';

type SourceFinder = ReturnType<typeof jsonSourceFinder>;

/** The text of each list or object that was parsed from a cell. Few ever need a finder. */
const sources = new WeakMap<object, string | SourceFinder>();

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
    const data: unknown = JSON.parse(text);
    if (isObject(data)) sources.set(data, text);
    return data;
  } catch {
    return acceptsText ? text : errors.add(invalidJsonFault(text, type));
  }
}

/** For `BindOptions.jsonText`: the source text of a value, if its path leads into a parsed cell. */
export function findJsonText(
  data: unknown,
  path: readonly (string | number)[],
): string | undefined {
  let part = data;
  for (const [depth, key] of path.entries()) {
    const findSource = isObject(part) ? sourceFinderOf(part) : undefined;
    if (findSource) return findSource(path.slice(depth));
    part = getOwn(part, key);
  }
  return undefined;
}

function sourceFinderOf(data: object): SourceFinder | undefined {
  const source = sources.get(data);
  if (typeof source !== 'string') return source;

  const finder = jsonSourceFinder(source);
  sources.set(data, finder);
  return finder;
}

function invalidJsonFault(text: string, type: BodyType): PartFault {
  const example = type.kind === 'list' ? '["a","b"]' : '{"a":1}';
  const message = `Expected JSON, such as ${example}, but found ${quote(text)}.`;

  const isScalarList = type.item && !isCompound(type.item);
  if (!isScalarList) return { message };
  return { message, hint: "The field's option text.separator reads a list in a cell." };
}
