import type { Traits, TypeRef } from '#core';

/** What `RequestParam`, `RequestHeader` and `CookieValue` take, beside the constraints of a `@Field`. */
export interface ParameterOptions<T = unknown> extends Traits {
  /** With `false`, the argument is `undefined` when the request lacks it. Default `true`. */
  readonly required?: boolean;
  /** The argument when the request lacks it. */
  readonly defaultValue?: T;
  /** A BCP 47 tag by which numbers and dates are read. */
  readonly locale?: string;
  readonly description?: string;
  /** A sample value for OpenAPI. */
  readonly example?: unknown;
}

export interface ArgumentSpec {
  readonly source:
    'body' | 'part' | 'path' | 'query' | 'header' | 'cookie' | 'context' | 'extension';
  /** An extension's `ArgumentSource`. */
  readonly own?: {
    readonly name: string;
    readonly needs?: string;
    resolve(context: object): unknown;
  };
  /** Undefined where there is none, as for a whole model from the query. */
  readonly name?: string;
  readonly type: TypeRef;
  readonly options: ParameterOptions;
  /** What `map` and `mapAsync` added, in order. */
  readonly conversions?: readonly Conversion[];
}

export interface Conversion {
  readonly convert: (value: unknown) => unknown;
  /** Its result is awaited, and what that gives is passed on. */
  readonly awaited: boolean;
}

/** Whether it is text in the request's path or head. */
export function isParameter({ source }: ArgumentSpec): boolean {
  return source === 'path' || source === 'query' || source === 'header' || source === 'cookie';
}
