import type { TextDialect } from '../text/text-dialect';
import type { TypeRef } from './type-ref';

/** Which way a body travels. A request has no `readOnly` fields, and a response no `writeOnly` ones. */
export type Direction = 'request' | 'response';

/** Rules that a value must meet. On a list, the lengths count its items and the rest apply to each item. */
export interface Constraints {
  /** The only values allowed. */
  readonly enum?: readonly (string | number | boolean)[];
  readonly min?: number | bigint;
  readonly max?: number | bigint;
  /** A whole number within ±(2^53 − 1). */
  readonly integer?: boolean;
  /** Counted in Unicode code points, or in items or bytes. */
  readonly minLength?: number;
  readonly maxLength?: number;
  /** Must match somewhere in the string, so anchor it to match the whole. */
  readonly pattern?: RegExp | string;
  /** `'date'` is a day with no time: `2024-01-31`. */
  readonly format?: 'date' | 'date-time';
}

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
  readonly xml: { readonly attribute?: boolean };
}

/** What a converter knows of where its data came from, so that a fault can say so. */
export interface BindOptions {
  /** For an item of a stream, its index. A fault's path starts with it. */
  readonly index?: number;
  /** Finds the value at a path, such as `[2, 'title']`, in the source. Called for faults only. */
  locate?(path: readonly (string | number)[]): { line?: number | undefined; column?: string | undefined } | undefined;
}

/** A declared type, resolved once at start-up. Converters, validation and OpenAPI all read it. */
export interface BodyType<T = unknown> {
  readonly kind: 'string' | 'number' | 'boolean' | 'date' | 'bigint' | 'bytes' | 'any' | 'model' | 'list';
  /** `Book`, `BookCase`, `String`; for `[Book]`, `BookList`. */
  readonly name: string;
  /** A model's fields, those of its base classes first. Empty for other kinds. */
  readonly fields: readonly BodyField[];
  /** A list's item type. */
  readonly item: BodyType | undefined;
  readonly constraints: Constraints;
  /** For a Standard Schema, the JSON Schema that it offers. */
  readonly jsonSchema: Readonly<Record<string, unknown>> | undefined;
  /** Whether exactly this type was declared: `type.is(BookCase)`, `type.is([Book])`. */
  is(type: TypeRef): boolean;
  /** Binds and validates JSON-like data. Throws a 400 that lists all the faults. */
  fromPlain(data: unknown, options?: BindOptions): T;
  /** As `fromPlain`, for data whose numbers, booleans and dates are still text. */
  fromText(data: unknown, options?: BindOptions & { readonly dialect?: TextDialect }): T;
  /** The declared fields as JSON-like data. Dates are ISO 8601 text, a `BigInt` is digits and bytes are base64. */
  toPlain(value: T): unknown;
}
