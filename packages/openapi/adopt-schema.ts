// A Standard Schema (zod, valibot, arktype) brings its own JSON Schema. This file adapts that for
// use inside an OpenAPI document.
import { isObject, type Dictionary } from '#internal';
import { withXmlObject } from './xml-objects';

/** Metadata for conneg or for the schema library. Ajv would refuse a schema that has an `id`. */
const DROPPED_KEYWORDS = ['$schema', '$id', 'id', 'text', 'table'];
/** Keywords whose value maps names to schemas. The names are not keywords. */
const SCHEMA_MAP_KEYWORDS = ['properties', 'patternProperties', 'dependentSchemas', '$defs'];
/** Keywords whose value is data, and so is left as it is. */
const DATA_KEYWORDS = ['const', 'enum', 'default', 'examples', 'example', 'xml', 'discriminator'];

/** Gives the `$ref` that points to the same schema from within the OpenAPI document. */
type RefRewriter = (ref: string) => string;

/** Copies a JSON Schema, or any value in one, with the changes that the document needs. */
export function adoptSchema(node: unknown, rewriteRef: RefRewriter): unknown {
  if (!isObject(node)) return node;
  if (Array.isArray(node)) return node.map((item) => adoptSchema(item, rewriteRef));

  const entries = Object.entries(node)
    .filter(([keyword, value]) => !isDropped(keyword, value))
    .map(([keyword, value]) => [keyword, adoptKeywordValue(keyword, value, rewriteRef)] as const);
  return withXmlObject(Object.fromEntries(entries));
}

function isDropped(keyword: string, value: unknown): boolean {
  if (keyword === 'pattern') return !isUnicodePattern(String(value));
  return DROPPED_KEYWORDS.includes(keyword);
}

function adoptKeywordValue(keyword: string, value: unknown, rewriteRef: RefRewriter): unknown {
  if (keyword === '$ref') return rewriteRef(String(value));
  if (DATA_KEYWORDS.includes(keyword)) return value;
  if (!SCHEMA_MAP_KEYWORDS.includes(keyword)) return adoptSchema(value, rewriteRef);

  const entries = Object.entries(value as Dictionary);
  return Object.fromEntries(
    entries.map(([name, schema]) => [name, adoptSchema(schema, rewriteRef)]),
  );
}

/**
 * Whether a pattern is valid with the `u` flag, which JSON Schema validators use. That flag refuses
 * some syntax that is otherwise allowed, such as `\-`.
 */
export function isUnicodePattern(pattern: string): boolean {
  try {
    new RegExp(pattern, 'u');
    return true;
  } catch {
    return false;
  }
}
