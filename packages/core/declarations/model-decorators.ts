import type { ModelClass, TypeRef } from './body-type';
import type { Traits } from './constraints';
import { MetadataStore, decoratorTargetOf, requireParentheses } from './metadata';
import type { Spelling, TableOptions } from './spelling';
import type { NarrowedValue, ValueOf } from './value-of';
import type { XmlFieldOptions, XmlTypeOptions } from './xml-options';

/** How a field is named, read and checked. */
export interface FieldOptions extends Traits {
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
  /** A sample value for OpenAPI. */
  readonly example?: unknown;
  readonly table?: TableOptions;
  readonly xml?: XmlFieldOptions;
}

/** A message about the whole value, or about the field that `path` names. */
export type ModelFault = string | { readonly path: string; readonly message: string };

/** What `@Model` takes. */
export interface ModelOptions<T> {
  /** The type's name in XML and OpenAPI. By default the class's. */
  readonly name?: string;
  /** Refuse a field or a column that isn't declared, in place of ignoring it. */
  readonly strict?: boolean;
  /** How the fields that have no `name` of their own are spelled on the wire. By default as their properties. */
  readonly fieldNames?: 'snake_case' | 'kebab-case' | 'PascalCase';
  readonly xml?: XmlTypeOptions;
  /** Checks across fields, once each field is valid by itself. Returns what is wrong, or nothing. */
  readonly validate?: (value: T) => ModelFault | readonly ModelFault[] | undefined;
}

export interface FieldMetadata {
  readonly type: TypeRef;
  readonly options: FieldOptions;
  /** For a getter under standard decorators, how many `@Field`s came before it in the program. */
  readonly place?: number;
}

export interface ModelMetadata {
  readonly fields: Map<string, FieldMetadata>;
  /** The class that `pickOf` or `omitOf` took the fields from. */
  source?: ModelClass;
  item?: { readonly type: TypeRef };
  options?: ModelOptions<never>;
}

let fieldCount = 0;

export const modelMetadata = new MetadataStore<ModelMetadata>(() => ({ fields: new Map() }));

type Bound<R, O> = NarrowedValue<R, O> | (O extends { nullable: true } ? null : never);
type Absent<O> = O extends { optional: true } | { readOnly: true } | { writeOnly: true }
  ? undefined | null
  : never;
type Loosened<T> = T extends (infer Item)[] ? readonly Item[] : T;

/** `unknown` where a property of type `V` holds all that is read and only what can be written. */
type Agrees<V, T, A> = [T] extends [V]
  ? [V] extends [Loosened<T> | A]
    ? unknown
    : Disagrees<T>
  : Disagrees<T>;
interface Disagrees<T> {
  'the property must have this type, or the field needs optional, nullable or enum': T;
}

/** What `text.format` gets. For a list that depends on `separator`, so there its parameter needs a type. */
type Formatted<T> = T extends readonly unknown[] ? never : T;

/** A getter is only written, so it may give less than the type holds. */
type Gives<V, T, A> = [V] extends [Loosened<T> | A | undefined] ? unknown : Disagrees<T>;

interface FieldDecorator<T, A> {
  <V>(target: object, key: string, getter: TypedPropertyDescriptor<V> & Gives<V, T, A>): void;
  <This, V>(
    getter: (this: This) => V,
    context: ClassGetterDecoratorContext<This, V> & Gives<V, T, A>,
  ): void;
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
 * Declares a field. Only declared fields are read and written. On a getter with no setter, the field is read-only.
 *
 * @example
 * class Book {
 *   @Field(String, { minLength: 1 }) isbn!: string;
 *   @Field(Number, { optional: true, min: 0 }) price?: number;
 * }
 */
export function Field<const R extends TypeRef, const O extends FieldOptions = object>(
  type: R,
  options?: O & { readonly text?: Spelling<Formatted<ValueOf<R>>> | undefined },
): FieldDecorator<Bound<R, O>, Absent<O>> {
  requireParentheses('Field', arguments, true);
  const place = fieldCount++;
  return (...args: unknown[]): void => {
    const target = decoratorTargetOf('Field', args);
    if (target.member === undefined) throw new Error('@Field goes on a field, not on a class.');
    const { fields } = modelMetadata.open(target);
    const isGetter = (args[1] as Partial<DecoratorContext>).kind === 'getter';
    fields.set(target.member, { type, options: options ?? {}, ...(isGetter && { place }) });
    // Standard decorators run on all getters before any field. This restores the order of the source.
    for (const [property, getter] of [...fields])
      if ((getter.place ?? 0) > place && fields.delete(property)) fields.set(property, getter);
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
    modelMetadata.open(decoratorTargetOf('ListOf', args)).item = { type: item };
  };
}

/**
 * Names a model or list class, sets how its fields are read, or checks it across them.
 *
 * @example
 * @Model({ validate: (stay: Stay) => (stay.from > stay.to ? 'The stay ends before it starts.' : undefined) })
 * class Stay { … }
 */
export function Model<T = object>(options: ModelOptions<T> = {}): ClassDecoratorFor<T> {
  requireParentheses('Model', arguments);
  return (...args: unknown[]): void => {
    modelMetadata.open(decoratorTargetOf('Model', args)).options = options;
  };
}

export function isModelClass(type: unknown): type is ModelClass {
  return typeof type === 'function' && modelMetadata.inherited(type).length > 0;
}

/** A class's fields by their properties, each as the nearest class declares it. */
export function fieldMetadataOf(type: object): Map<string, FieldMetadata> {
  return new Map(modelMetadata.inherited(type).flatMap((note) => [...note.fields]));
}

/** The options that a class passes on to its subclasses, and to the types that are made from it. */
export function inheritedOptionsOf(type: object): Omit<ModelOptions<never>, 'name' | 'validate'> {
  const merged = modelMetadata
    .inherited(type)
    .reduce<ModelOptions<never>>((all, { options: own = {} }) => {
      return { ...all, ...own, ...(all.xml && { xml: { ...all.xml, ...own.xml } }) };
    }, {});
  const { name, validate, ...options } = merged;
  return options;
}

export function modelNameOf(type: ModelClass): string {
  return modelMetadata.own(type)?.options?.name ?? (type.name || 'Model');
}

/** Whether a property is a getter with no setter. */
export function isComputed(type: ModelClass, property: string): boolean {
  for (
    let at = type.prototype as object | null;
    at;
    at = Object.getPrototypeOf(at) as object | null
  ) {
    const descriptor = Object.getOwnPropertyDescriptor(at, property);
    if (descriptor) return descriptor.get !== undefined && descriptor.set === undefined;
  }
  return false;
}
