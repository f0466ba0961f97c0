import { bodyTypeOf, ReadError, type TypeRef } from 'conneg';
import type { Document } from './documents';

/** The items of one relation. HAL lets it be an array, a single object, or missing where there are none. */
export function readEmbedded(embedded: Document, relation: string, item: TypeRef): unknown[] {
  const list = bodyTypeOf([item], 'response');
  if (Object.hasOwn(embedded, relation)) return list.fromPlain([embedded[relation] ?? []].flat());
  const holdsItems = (value: unknown): boolean => {
    try {
      return list.fromPlain(value).length > 0;
    } catch {
      return false;
    }
  };
  // That would pass for an empty list.
  const other = Object.keys(embedded).find((name) => holdsItems(embedded[name]));
  if (other === undefined) return [];
  throw new ReadError(
    `The items are embedded as ${JSON.stringify(other)}, not as "${relation}". Name that relation in the type.`,
  );
}
