// The types with which the compiler checks a property against its `@Field`. In all of them:
//
//   V   is the type of the property, as the class declares it
//   T   is the type that the field reads, such as `string | null` for a nullable String
//   A   is `undefined | null` if the field may be absent, and otherwise `never`
import type { NarrowedValue } from './value-of';

/** The `T` of a field with the type `R` and the options `O`. */
export type Bound<R, O> = NarrowedValue<R, O> | (O extends { nullable: true } ? null : never);

/** The `A` of a field with the options `O`. */
export type Absent<O> = O extends { optional: true } | { readOnly: true } | { writeOnly: true }
  ? undefined | null
  : never;

/** A property may hold a list as a readonly array. */
type Loosened<T> = T extends (infer Item)[] ? readonly Item[] : T;

/** `unknown` if a property can hold all that is read, and holds only what can be written. */
// prettier-ignore
type Agrees<V, T, A> = [T] extends [V] ? ([V] extends [Loosened<T> | A] ? unknown : Disagrees<T>) : Disagrees<T>;

/**
 * As `Agrees`, for a getter. That is only written, so its type may be narrower than the field's.
 */
type Gives<V, T, A> = [V] extends [Loosened<T> | A | undefined] ? unknown : Disagrees<T>;

/** No argument has this type, so a signature that asks for it doesn't match. */
interface Disagrees<T> {
  'the property must have this type, or the field needs optional, nullable or enum': T;
}

export interface FieldDecorator<T, A> {
  // A getter, under experimentalDecorators and then under standard decorators.
  <V>(target: object, key: string, getter: TypedPropertyDescriptor<V> & Gives<V, T, A>): void;
  <This, V>(
    getter: (this: This) => V,
    context: ClassGetterDecoratorContext<This, V> & Gives<V, T, A>,
  ): void;

  // A property, likewise.
  <This extends object, K extends string>(
    target: This,
    key: K & (K extends keyof This ? Agrees<This[K], T, A> : unknown),
  ): void;
  <This, V>(value: undefined, context: ClassFieldDecoratorContext<This, V> & Agrees<V, T, A>): void;
}
