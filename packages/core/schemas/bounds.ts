// Tests of a value or a key against the limits that a JSON Schema node states.
import { allowedValuesOf, isNode, NATIVE_TYPE, type SchemaNode } from './schema-node';

/** Prepares the test of a number's range, and of a string's length and pattern. Others pass. */
export function boundsTestOf(node: SchemaNode): (value: unknown) => boolean {
  const { minimum = -Infinity, maximum = Infinity } = node;
  const { exclusiveMinimum = -Infinity, exclusiveMaximum = Infinity } = node;
  const { minLength = 0, maxLength = Infinity } = node;
  // The pattern of a BigInt's node is about its text on the wire, not about the value.
  const source = node[NATIVE_TYPE] ? undefined : node.pattern;
  const pattern = source === undefined ? undefined : compilePattern(source);

  return (value) => {
    if (typeof value === 'number') {
      const isInRange = value >= minimum && value <= maximum;
      return isInRange && value > exclusiveMinimum && value < exclusiveMaximum;
    }
    if (typeof value === 'string') {
      const hasValidLength = value.length >= minLength && value.length <= maxLength;
      return hasValidLength && (pattern?.test(value) ?? true);
    }
    return true;
  };
}

/** Prepares the test of a record's keys. Gives undefined for a record that takes any key. */
export function keyTestOf(record: SchemaNode): ((key: string) => boolean) | undefined {
  const { propertyNames } = record;
  const allowedKeys = isNode(propertyNames) && allowedValuesOf(propertyNames)?.map(String);
  if (allowedKeys) return (key) => allowedKeys.includes(key);

  const patterns = keyPatternsOf(record).map(compilePattern);
  if (patterns.length === 0) return undefined;
  return (key) => patterns.some((pattern) => pattern?.test(key) ?? true);
}

function keyPatternsOf(record: SchemaNode): string[] {
  const { propertyNames, patternProperties, additionalProperties } = record;
  if (patternProperties && !additionalProperties) return Object.keys(patternProperties);
  return [propertyNames?.pattern ?? []].flat();
}

/**
 * JSON Schema has no place for a pattern's flags, so this errs on the side of a match: it ignores
 * case, and callers let everything pass for a pattern that doesn't compile.
 */
function compilePattern(source: string): RegExp | undefined {
  try {
    return new RegExp(source, source.includes('\\p{') ? 'iu' : 'i');
  } catch {
    return undefined;
  }
}
