import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { BodyType } from './body-type';
import type { ShapedType } from './shaped-as';

/** A class that can be constructed with no arguments. */
export type ModelClass<T = object> = new () => T;

/** The type that `streamOf` makes. */
export class StreamType<R extends TypeRef = TypeRef> {
  constructor(readonly streamedItem: R) {}
}

/**
 * A type as a decorator names it: `String`, `Number`, `Boolean`, `Date`, `BigInt`, `Uint8Array`, `Object`, a class
 * with `@Field`s or `@ListOf`, `[T]`, `streamOf(T)`, `() => T`, or a Standard Schema.
 */
export type TypeRef =
  | ModelClass<unknown>
  | BigIntConstructor
  | readonly TypeRef[]
  | { readonly streamedItem: TypeRef }
  | (() => TypeRef)
  | StandardSchemaV1
  | ShapedType<unknown>
  | BodyType;

/** The TypeScript type of the values that a `TypeRef` stands for. */
export type ValueOf<R> = [TypeRef] extends [R] ? unknown : ValueOfOne<R>;

// prettier-ignore
type ValueOfOne<R> =
  R extends StandardSchemaV1 ? StandardSchemaV1.InferOutput<R> :
  R extends StringConstructor ? string :
  R extends NumberConstructor ? number :
  R extends BooleanConstructor ? boolean :
  R extends BigIntConstructor ? bigint :
  R extends DateConstructor ? Date :
  R extends Uint8ArrayConstructor ? Uint8Array :
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- Object is unchecked, so it fits any annotation
  R extends ObjectConstructor ? any :
  R extends readonly (infer Item)[] ? ValueOf<Item>[] :
  R extends { readonly streamedItem: infer Item } ? AsyncIterable<ValueOf<Item>> :
  R extends ShapedType<infer T> ? T :
  R extends BodyType<infer T> ? T :
  R extends ModelClass<infer T> ? T :
  R extends () => infer Deferred ? ValueOf<Deferred> :
  never;

/** What may be written as a `TypeRef`: its value or, for a list, any array or `AsyncIterable` of the items. */
export type WritableAs<R> = Written<ValueOf<R>>;

type Written<T> = T extends readonly (infer Item)[] | AsyncIterable<infer Item>
  ? readonly Item[] | AsyncIterable<Item>
  : T;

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
