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

/**
 * What to do about a property that doesn't match its field. The compiler's error quotes it. Each
 * text is in a tuple, because the error would show a bare string literal as just `string`.
 */
type Remedy<V, T, A> = [V] extends [Loosened<T> | A]
  ? // The property can't hold all that is read.
    [T] extends [V | null]
    ? ['Add | null to the property type, or take nullable out of @Field']
    : [T] extends [string | number | string[] | number[] | null]
      ? ['List the values in @Field with { enum: [...] }, or widen the property type']
      : ['Change the type in @Field, or give the property this type:', T]
  : // The property may hold something that can't be written.
    [V] extends [Loosened<T> | null]
    ? ['Add { nullable: true } to @Field, or take null out of the property type']
    : [V] extends [Loosened<T> | null | undefined]
      ? ['Add { optional: true } to @Field, or make the property required']
      : ['Change the type in @Field, or give the property this type:', T];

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

  // The last two signatures are reached only by a mistake, and only serve to word its error.
  //
  // Under standard decorators this one matches. The compiler then refuses its return type, and
  // quotes it in the error's first line. `private: false` is known only where `@` applies the
  // decorator, so a call by hand, whose result nobody checks, doesn't match and still fails.
  <This, V>(
    value: undefined | ((this: This) => V),
    context: (ClassFieldDecoratorContext<This, V> | ClassGetterDecoratorContext<This, V>) & {
      private: false;
    },
  ): Remedy<V, T, A>;

  // Under experimentalDecorators a call by hand looks just like `@`, so this one must not match.
  // It comes last: where four or more signatures fail, the compiler explains only the last one.
  <This extends object, K extends string>(
    target: This,
    key: K extends keyof This ? Remedy<This[K], T, A> : K,
  ): void;
}
