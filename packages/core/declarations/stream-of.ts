import type { TypeRef } from './body-type';

/** The type that `streamOf` makes. */
export class StreamType<R extends TypeRef = TypeRef> {
  constructor(readonly streamedItem: R) {}
}

/**
 * A list whose items reach the handler one at a time, as an `AsyncIterable`, each already validated.
 *
 * @example
 * @RequestBody(streamOf(Edition))
 * async load(editions: AsyncIterable<Edition>) { for await (const edition of editions) await save(edition); }
 */
export function streamOf<const R extends TypeRef>(item: R): { readonly streamedItem: R } {
  return new StreamType(item);
}
