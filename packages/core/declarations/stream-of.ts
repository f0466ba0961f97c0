import type { TypeRef } from './body-type';
import type { XmlTypeOptions } from './xml-options';

/** The type that `streamOf` makes. */
export class StreamType<R extends TypeRef = TypeRef> {
  constructor(
    readonly streamedItem: R,
    readonly xml?: XmlTypeOptions,
  ) {}
}

/**
 * A list whose items reach the handler one at a time, as an `AsyncIterable`, each already
 * validated. The options name the root element of an XML document.
 *
 * @example streamOf(Edition, { xml: { name: 'editions', itemName: 'edition' } })
 * @see `docs/streaming.md` and `docs/xml.md`
 */
export function streamOf<const R extends TypeRef>(
  item: R,
  options: { readonly xml?: XmlTypeOptions },
): { readonly streamedItem: R };
/**
 * A list whose items reach the handler one at a time, as an `AsyncIterable`, each already
 * validated.
 *
 * @example
 * @RequestBody(streamOf(Edition))
 * async load(editions: AsyncIterable<Edition>) {
 *   for await (const edition of editions) await save(edition);
 * }
 *
 * @see `docs/streaming.md`
 */
export function streamOf<const R extends TypeRef>(item: R): { readonly streamedItem: R };
export function streamOf(item: TypeRef, options?: { readonly xml?: XmlTypeOptions }): StreamType {
  return new StreamType(item, options?.xml);
}
