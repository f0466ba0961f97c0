import type { ModelClass, TypeRef } from './body-type';
import type { Constraints } from './constraints';
import { ClassNotes, decorated, requireParentheses } from './metadata';
import type { ValueOf } from './value-of';

/** How a field is named, read and checked. */
export interface FieldOptions extends Constraints {
  /** It may be absent. `null` then means absent too, unless it is `nullable`. */
  readonly optional?: boolean;
  readonly nullable?: boolean;
  /** Its name on the wire. By default the property's. */
  readonly name?: string;
  /** Other names under which it is read. */
  readonly aliases?: readonly string[];
  /** Written in responses; ignored in requests. */
  readonly readOnly?: boolean;
  /** Read from requests; never written in responses. */
  readonly writeOnly?: boolean;
  readonly description?: string;
  readonly xml?: { readonly attribute?: boolean };
}

/** A message about the whole value, or about the field that `path` names. */
export type ModelFault = string | { readonly path: string; readonly message: string };

/** What `@Model` takes. */
export interface ModelOptions<T> {
  /** The type's name in XML and OpenAPI. By default the class's. */
  readonly name?: string;
  /** Checks across fields, once each field is valid by itself. Returns what is wrong, or nothing. */
  readonly validate?: (value: T) => ModelFault | readonly ModelFault[] | undefined;
}

export interface ModelNote {
  readonly fields: Map<string, { readonly type: TypeRef; readonly options: FieldOptions }>;
  item?: { readonly type: TypeRef };
  options?: ModelOptions<never>;
}

export const modelNotes = new ClassNotes<ModelNote>(() => ({ fields: new Map() }));

/** Narrows a type, or a list's item type, to the values of an `enum` option. */
export type Narrowed<T, O> = O extends { enum: readonly (infer E)[] } ? (T extends unknown[] ? E[] : E) : T;
type Bound<R, O> = Narrowed<ValueOf<R>, O> | (O extends { nullable: true } ? null : never);
type Absent<O> = O extends { optional: true } | { readOnly: true } | { writeOnly: true } ? undefined | null : never;
type Loosened<T> = T extends (infer Item)[] ? readonly Item[] : T;

/** `unknown` where a property of type `V` holds all that is read and only what can be written. */
type Agrees<V, T, A> = [T] extends [V] ? ([V] extends [Loosened<T> | A] ? unknown : Disagrees<T>) : Disagrees<T>;
interface Disagrees<T> {
  'the property must have this type, or the field needs optional, nullable or enum': T;
}

interface FieldDecorator<T, A> {
  <This extends object, K extends string>(
    target: This,
    key: K & (K extends keyof This ? Agrees<This[K], T, A> : unknown),
  ): void;
  // Last, because TypeScript 7 explains a mismatch by the last signature alone.
  <This, V>(value: undefined, context: ClassFieldDecoratorContext<This, V> & Agrees<V, T, A>): void;
}

export interface ClassDecoratorFor<T> {
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- a constructor may take anything
  (target: abstract new (...args: any[]) => T, context?: ClassDecoratorContext): void;
}

/**
 * Declares a field. Only declared fields are read and written.
 *
 * @example
 * class Book {
 *   @Field(String, { minLength: 1 }) isbn!: string;
 *   @Field(Number, { optional: true, min: 0 }) price?: number;
 * }
 */
export function Field<const R extends TypeRef, const O extends FieldOptions = object>(
  type: R,
  options?: O,
): FieldDecorator<Bound<R, O>, Absent<O>> {
  requireParentheses('Field', arguments, true);
  return (...args: unknown[]): void => {
    const target = decorated('Field', args);
    if (target.member === undefined) throw new Error('@Field goes on a field, not on a class.');
    modelNotes.open(target).fields.set(target.member, { type, options: options ?? {} });
  };
}

/**
 * Declares the item type of an `Array` subclass.
 *
 * @example
 * @ListOf(Book)
 * class BookCase extends Array<Book> {}
 */
export function ListOf<const R extends TypeRef>(item: R): ClassDecoratorFor<ValueOf<R>[]> {
  return (...args: unknown[]): void => {
    modelNotes.open(decorated('ListOf', args)).item = { type: item };
  };
}

/**
 * Names a model or list class, or checks it across its fields.
 *
 * @example
 * @Model({ validate: (stay: Stay) => (stay.from > stay.to ? 'The stay ends before it starts.' : undefined) })
 * class Stay { … }
 */
export function Model<T = object>(options: ModelOptions<T> = {}): ClassDecoratorFor<T> {
  requireParentheses('Model', arguments);
  return (...args: unknown[]): void => {
    modelNotes.open(decorated('Model', args)).options = options;
  };
}

export function isModelClass(type: unknown): type is ModelClass {
  return typeof type === 'function' && modelNotes.inherited(type).length > 0;
}
