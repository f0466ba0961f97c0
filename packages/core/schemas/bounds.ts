import { allowedBy } from './alternatives';
import { isNode, NATIVE, type SchemaNode } from './schema-node';

/** Prepares the test of a number or a string against a node's own keywords. */
export function boundsOf(node: SchemaNode): (value: unknown) => boolean {
  const {
    minimum = -Infinity,
    maximum = Infinity,
    exclusiveMinimum = -Infinity,
    exclusiveMaximum = Infinity,
  } = node;
  const { minLength = 0, maxLength = Infinity } = node;
  const pattern = node[NATIVE] || node.pattern === undefined ? undefined : compile(node.pattern);
  return (value) => {
    if (typeof value === 'number')
      return (
        value >= minimum && value <= maximum && value > exclusiveMinimum && value < exclusiveMaximum
      );
    return (
      typeof value !== 'string' ||
      (value.length >= minLength && value.length <= maxLength && (pattern?.test(value) ?? true))
    );
  };
}

/** Which keys a record declares, where that isn't all. */
export function keysOf({
  propertyNames,
  patternProperties,
  additionalProperties,
}: SchemaNode): ((key: string) => boolean) | undefined {
  const allowed = isNode(propertyNames) ? allowedBy(propertyNames)?.map(String) : undefined;
  if (allowed) return (key) => allowed.includes(key);
  const sources =
    patternProperties && !additionalProperties
      ? Object.keys(patternProperties)
      : [propertyNames?.pattern ?? []].flat();
  const patterns = sources.map(compile);
  return patterns.length > 0
    ? (key): boolean => patterns.some((pattern) => pattern?.test(key) ?? true)
    : undefined;
}

/** JSON Schema has no place for a pattern's flags, so this errs on the side of a match. */
function compile(source: string): RegExp | undefined {
  try {
    return new RegExp(source, source.includes('\\p{') ? 'iu' : 'i');
  } catch {
    return undefined;
  }
}
