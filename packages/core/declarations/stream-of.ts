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
 * A list whose items reach the handler one at a time, as an `AsyncIterable`, each already validated. `xml` is what
 * a list class would declare of its root.
 *
 * @example
 * @RequestBody(streamOf(Edition))
 * async load(editions: AsyncIterable<Edition>) { for await (const edition of editions) await save(edition); }
 */
export function streamOf<const R extends TypeRef>(
  item: R,
  options?: { readonly xml?: XmlTypeOptions },
): { readonly streamedItem: R } {
  return new StreamType(item, options?.xml);
}
