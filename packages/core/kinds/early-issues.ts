// A schema can't be told to stop at its hundredth issue, and a million issues would fill the heap.
// So if its JSON Schema already shows 100 invalid values, the input is cut after the 100th, and
// only that part is validated.
// `SchemaDescription.findInvalidPaths` finds those values, without running the schema.
import { getOwn, isObject, MAX_FAULTS, type Dictionary } from '#internal';
import { startsWith, type Path } from '../binding/binding';
import type { SchemaDescription } from '../descriptions/description';
import { runSchema, toIssue, type Issue } from './schema-issues';

/** How many keys after the cut are searched for scalars, which a truncated object keeps. */
const MAX_KEYS_AFTER_CUT = 100;

/**
 * The schema's own issues about the values at `invalidPaths`, found by validating a truncated
 * input. Returns `undefined` if there are too few such values, or if the schema accepts them.
 */
export function findEarlyIssues(
  type: SchemaDescription,
  input: unknown,
  invalidPaths: readonly Path[],
): Issue[] | undefined {
  const cutPath = invalidPaths.at(-1);
  if (!cutPath || invalidPaths.length < MAX_FAULTS) return undefined;

  const result = runSchema(type, truncateAfter(input, cutPath));
  const issues = Array.from(result.issues ?? [], toIssue).filter(({ path }) => {
    // An issue such as "too few items" may be due to the truncation itself.
    const isAboutTruncatedValue = path.length < cutPath.length && startsWith(cutPath, path);
    return !isAboutTruncatedValue && invalidPaths.some((invalid) => overlaps(path, invalid));
  });
  return issues.length > 0 ? issues : undefined;
}

/** Whether two paths lead to the same value, or one value is inside the other. */
function overlaps(first: Path, second: Path): boolean {
  return startsWith(first, second) || startsWith(second, first);
}

/** A copy of the data without what follows the value at the path. */
function truncateAfter(data: unknown, [cutKey, ...restOfPath]: Path): unknown {
  if (cutKey === undefined) return data;

  const child = getOwn(data, cutKey);
  if (child === undefined) return data;

  const truncatedChild = truncateAfter(child, restOfPath);
  if (Array.isArray(data)) {
    const earlierItems = (data as unknown[]).slice(0, cutKey as number);
    return [...earlierItems, truncatedChild];
  }

  // An object keeps the scalars that follow the cut, since one of them may be a union's tag.
  const source = data as Dictionary;
  const keys = Object.keys(source);
  const cutIndex = keys.indexOf(cutKey as string);
  const entries = keys
    .slice(0, cutIndex + MAX_KEYS_AFTER_CUT)
    .filter((key, index) => index <= cutIndex || !isObject(source[key]))
    .map((key) => [key, key === cutKey ? truncatedChild : source[key]]);
  return Object.fromEntries(entries);
}
