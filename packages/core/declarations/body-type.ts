// `TypeRef` is a type as an app declares it, and `BodyType` is what a converter sees of it. They
// refer to each other, so they share a file.
import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Limits } from '../limits';
import type { OutputMessage } from '../media/output-message';
import type { TextDialect } from '../text/text-dialect';
import type { Constraints } from './constraints';
import type { Spelling, TableOptions } from './spelling';
import type { XmlFieldOptions, XmlTypeOptions } from './xml-options';

/** A class that can be constructed with no arguments. */
export type ModelClass<T = object> = new () => T;

/**
 * The type that `customType`, `decimal`, `mapOf`, `oneOf`, `objectOf` and `partialOf` make. Its
 * members exist only for the compiler.
 */
export interface ComposedType<T, Sent = T> {
  readonly '~value': T;
  /** The type of what a client may send for it. */
  readonly '~sent': Sent;
}

/**
 * A type as a decorator names it: `String`, `Number`, `Boolean`, `Date`, `BigInt`, `Uint8Array`,
 * `Object`, a class with `@Field`s or `@ListOf`, `[T]`, `streamOf(T)`, `() => T`, a `ComposedType`,
 * or a Standard Schema.
 */
export type TypeRef =
  | ModelClass<unknown>
  | BigIntConstructor
  | readonly TypeRef[]
  | { readonly streamedItem: TypeRef }
  | (() => TypeRef)
  | StandardSchemaV1
  | ShapedType<unknown>
  | ComposedType<unknown>
  | BodyType;

/** One way in which a value of type `T` appears on the wire. */
export interface Shape<T> {
  /** The media types that take this shape. Without them, it is the shape for all others. */
  readonly mediaTypes?: readonly string[];
  /** The type that converters see. */
  readonly type: TypeRef;
  /**
   * The type that a client reads in place of `type`, where other servers may send more than `type`
   * allows. `fromShape` then gets a value of this type.
   */
  readonly readAs?: TypeRef;
  /** @internal The direction in which `type` is resolved, if not that of the message. */
  readonly direction?: Direction;
  /** Gives a value of `type`. It may set headers on `output`. */
  toShape(value: T, output: OutputMessage): unknown;
  /** Takes a validated value of `type`, when a client reads the response. */
  fromShape(shaped: unknown): T;
}

/** The type that `shapedAs` makes. */
export interface ShapedType<T> {
  readonly shapes: readonly Shape<T>[];
}

/**
 * Which way a body travels. A request has no `readOnly` fields, and a response no `writeOnly` ones.
 */
export type Direction = 'request' | 'response';

/** A declared field of a model. */
export interface BodyField {
  /** Its name on the wire, and so in plain data. */
  readonly name: string;
  /** Its name on an instance. */
  readonly property: string;
  /** Other names under which it is read. */
  readonly aliases: readonly string[];
  readonly type: BodyType;
  readonly optional: boolean;
  readonly nullable: boolean;
  readonly readOnly: boolean;
  readonly writeOnly: boolean;
  readonly description: string | undefined;
  readonly example?: unknown;
  readonly table?: TableOptions;
  readonly xml: XmlFieldOptions;
}

/** Where a value is in the body that was read. */
export interface Place {
  line?: number | undefined;
  /** A table's heading. */
  column?: string | undefined;
  /** A location that a fault names in place of the column, such as `Sheet "Sales", cell C16`. */
  where?: string | undefined;
}

/** What a converter knows of where its data came from, so that a fault can say so. */
export interface BindOptions {
  /** For an item of a stream, its index. A fault's path starts with it. */
  readonly index?: number;
  /** Finds the value at a path, such as `[2, 'title']`, in the source. Called for faults only. */
  locate?(path: readonly (string | number)[]): Place | undefined;
  /**
   * If the value at a path came from JSON, its text: a string, or a number as it was written. With
   * this, a `BigInt` can be read from a JSON number without losing digits.
   */
  jsonText?(path: readonly (string | number)[]): string | undefined;
  /**
   * @internal As `jsonText`, but for decimals only. A form gives this, since `jsonText` would also
   * change which branch of a union takes `"7"`.
   */
  decimalText?(path: readonly (string | number)[]): string | undefined;
  /** @internal The limits of this read. An app's own converter finds them in the read's context. */
  readonly limits?: Limits;
}

/** A list that is bound as its items are read, so that their data need not be kept. */
export interface ItemBinding<T = unknown> {
  /**
   * Takes the next item's data. Gives `false` once there are as many faults as are reported, so
   * that reading can stop.
   */
  add(data: unknown): boolean;
  /** Gives the list, or throws a 400 that lists all the faults. */
  finish(): T;
}

/** What `toPlain` takes. */
export interface PlainOptions {
  /** For a format in which values are text: fields are formatted as their `text` option says. */
  readonly dialect?: TextDialect;
  /** A `BigInt` stays one, for a format that has long integers. */
  readonly keepBigInts?: boolean;
  /** A `Date` stays one, for a format that has dates. */
  readonly keepDates?: boolean;
  /** @internal Makes a canonical `decimal` into data that the converter can tell from text. */
  readonly wrapDecimal?: (decimal: string) => unknown;
}

/** What a `decimal` declares. Its bounds and its `enum` are exact, and canonical. */
export interface DecimalRules {
  readonly scale: number | undefined;
  readonly min?: string;
  readonly max?: string;
  readonly enum?: readonly string[];
}

/** A declared type, resolved once at start-up. Converters, validation and OpenAPI all read it. */
export interface BodyType<T = unknown> {
  readonly kind:
    'string' | 'number' | 'boolean' | 'date' | 'bigint' | 'bytes' | 'any' | 'model' | 'list';
  /** `Book`, `BookCase`, `String`; for `[Book]`, `BookList`. */
  readonly name: string;
  /**
   * A model's fields, those of its base classes first. For a `oneOf`, those of all its members.
   * Empty for other kinds.
   */
  readonly fields: readonly BodyField[];
  /** A list's item type. */
  readonly item: BodyType | undefined;
  /** The type of a map's values. Its kind is `any`. */
  readonly values?: BodyType | undefined;
  /** For a `oneOf`, whose kind is `model`: the name of the field that holds the tag. */
  readonly discriminator?: string | undefined;
  /** For a `oneOf`, its members by their tags. The discriminator is the first field of each. */
  readonly members?: ReadonlyMap<string, BodyType> | undefined;
  /** Its `text` option. With `separator` or `parse`, a list or a model is a single string. */
  readonly text?: Spelling | undefined;
  /** What a model or a list declares of its own XML element. */
  readonly xml?: XmlTypeOptions | undefined;
  /**
   * A `partialOf` or a schema's object, in which an optional field that wasn't sent must stay
   * absent.
   */
  readonly partial?: boolean;
  /** A model that refuses unknown keys, so a converter should leave those in the data. */
  readonly strict?: boolean;
  /** @internal The values of its `enum`, also in a schema, which checks them by itself. */
  readonly choices?: readonly unknown[] | undefined;
  /** @internal That in which it was resolved. */
  readonly direction?: Direction;
  /** @internal It has a write-only field of its own, or is a schema with one at any depth. */
  readonly hasSecrets?: boolean;
  readonly constraints: Constraints;
  /** @internal Set for a `decimal`, whose kind is `string`, and for a type that stands on one. */
  readonly decimal?: DecimalRules | undefined;
  /** For a Standard Schema, the JSON Schema that it offers. */
  readonly jsonSchema: Readonly<Record<string, unknown>> | undefined;
  /** Whether exactly this type was declared: `type.is(BookCase)`, `type.is([Book])`. */
  is(type: TypeRef): boolean;
  /** Binds and validates JSON-like data. Throws a 400 that lists all the faults. */
  fromPlain(data: unknown, options?: BindOptions): T;
  /** As `fromPlain`, for data whose numbers, booleans and dates are still text. */
  fromText(data: unknown, options?: BindOptions & { readonly dialect?: TextDialect }): T;
  /**
   * Binds a list item by item: as `fromText` would with a `dialect`, and as `fromPlain` without.
   * Only a `BodyType` that an app implements itself may lack it.
   */
  bindItems?(options?: BindOptions & { readonly dialect?: TextDialect }): ItemBinding<T>;
  /**
   * The declared fields as JSON-like data. Dates are ISO 8601 text, a `BigInt` is digits and bytes
   * are base64.
   */
  toPlain(value: T): unknown;
  toPlain(value: T, options: PlainOptions): unknown;
}
