import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { BodyType, ModelClass, ShapedType, TypeRef } from './body-type';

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
