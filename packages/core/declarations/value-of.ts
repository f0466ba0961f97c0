import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { BodyType, ComposedType, ModelClass, ShapedType, TypeRef } from './body-type';

/**
 * The TypeScript type of the values that a `TypeRef` stands for.
 *
 * @example type Names = ValueOf<[StringConstructor]>; // string[]
 * @see `docs/types.md`
 */
export type ValueOf<R> = [TypeRef] extends [R] ? unknown : ValueOfOne<R>;

/** `ValueOf` for a specific type. For `TypeRef` as a whole, this would recurse without end. */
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
  R extends ComposedType<infer T, unknown> ? T :
  R extends ShapedType<infer T> ? T :
  R extends BodyType<infer T> ? T :
  R extends ModelClass<infer T> ? T :
  R extends () => infer Deferred ? ValueOf<Deferred> :
  never;

/**
 * What may be written as a `TypeRef`: its value or, for a list, any array or `AsyncIterable` of the
 * items.
 */
export type WritableAs<R> = Written<ValueOf<R>>;

/** Widens a list to any array or `AsyncIterable` of its items. */
type Written<T> = T extends readonly (infer Item)[] | AsyncIterable<infer Item>
  ? readonly Item[] | AsyncIterable<Item>
  : T;

/**
 * What a client may send as a `TypeRef`. The compiler can't see which fields of a class are
 * read-only or have a default, so it lets any be left out, and checks those that are given.
 */
export type SendableAs<R> = WritableAs<R> | ([TypeRef] extends [R] ? never : Written<Sent<R>>);

/** The value of a `TypeRef` as a client sends it, in which any field of a class may be left out. */
// prettier-ignore
export type Sent<R> =
  [TypeRef] extends [R] ? unknown :
  R extends ComposedType<unknown, infer S> ? S :
  R extends readonly (infer Item)[] | { readonly streamedItem: infer Item } ? readonly Sent<Item>[] :
  R extends BigIntConstructor | ModelClass<unknown> | StandardSchemaV1 ? Draft<ValueOf<R>> :
  R extends () => infer Deferred ? Sent<Deferred> :
  Draft<ValueOf<R>>;

/** A deep, readonly `Partial`. */
// prettier-ignore
type Draft<T> =
  T extends Date | Uint8Array | ((...args: never[]) => unknown) ? T :
  T extends readonly (infer Item)[] ? readonly Draft<Item>[] :
  T extends object ? object & { readonly [K in keyof T]?: Draft<T[K]> } :
  T;

/** The values of a `TypeRef`, or a list's items, narrowed to those of an `enum` option. */
// prettier-ignore
export type NarrowedValue<R, O> =
  // A custom type's `enum` is about its value on the wire.
  [R] extends [ComposedType<unknown> | readonly ComposedType<unknown>[]] ? ValueOf<R> :
  Narrowed<ValueOf<R>, O>;

// prettier-ignore
type Narrowed<T, O> =
  O extends { enum: readonly (infer E)[] } ? (T extends unknown[] ? E[] : E) : T;
