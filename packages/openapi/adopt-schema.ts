import type { Dictionary as Schema } from '#internal';
import { withXmlObject } from './xml-objects';

/** Metadata for us or for the library, which is no JSON Schema. Ajv refuses an `id`. */
const DROPPED = ['$schema', '$id', 'id', 'text', 'table'];
/** Their values are schemas by name. */
const MAPS = ['properties', 'patternProperties', 'dependentSchemas', '$defs'];
/** Their values are data. */
const DATA = ['const', 'enum', 'default', 'examples', 'example', 'xml', 'discriminator'];

/** A node of a Standard Schema's own JSON Schema, as it stands in a document. `relink` gives each reference anew. */
export function adoptSchema(node: unknown, relink: (ref: string) => string): unknown {
  if (typeof node !== 'object' || node === null) return node;
  if (Array.isArray(node)) return node.map((each) => adoptSchema(each, relink));
  const adoptEach = (map: object): Schema =>
    Object.fromEntries(
      Object.entries(map).map(([name, each]) => [name, adoptSchema(each, relink)]),
    );
  const entries = Object.entries(node as Schema)
    .filter(
      ([key, value]) => !DROPPED.includes(key) && (key !== 'pattern' || isPortable(String(value))),
    )
    .map(([key, value]) => {
      if (key === '$ref') return [key, relink(String(value))];
      return [
        key,
        DATA.includes(key)
          ? value
          : MAPS.includes(key)
            ? adoptEach(value as object)
            : adoptSchema(value, relink),
      ];
    });
  return withXmlObject(Object.fromEntries(entries) as Schema);
}

/** JSON Schema's patterns are Unicode ones, which refuse some of what others allow, such as `\-`. */
export function isPortable(pattern: string): boolean {
  try {
    return Boolean(new RegExp(pattern, 'u'));
  } catch {
    return false;
  }
}
