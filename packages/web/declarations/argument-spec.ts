import type { Traits, TypeRef } from '#core';

/**
 * The options of `PathVariable`, `RequestParam`, `RequestHeader` and `CookieValue`. They also take
 * the constraints of a `@Field`, such as `min` and `pattern`.
 */
export interface ParameterOptions<T = unknown> extends Traits {
  /** With `false`, the argument is `undefined` when the request lacks it. Default `true`. */
  readonly required?: boolean;
  /** The value of the argument when the request lacks it. */
  readonly defaultValue?: T;
  /** The BCP 47 tag, such as `de-DE`, by which numbers and dates are read. */
  readonly locale?: string;
  /** The parameter's description in OpenAPI. */
  readonly description?: string;
  /** A sample value for OpenAPI. */
  readonly example?: unknown;
}

/** What a decorator such as `RequestBody(Book)` declares about one argument of a handler. */
export interface ArgumentSpec {
  readonly source:
    'body' | 'part' | 'path' | 'query' | 'header' | 'cookie' | 'context' | 'extension';
  /**
   * The `ArgumentSource` that was passed to `argumentFrom`. Its type is repeated here, because
   * importing it would be circular.
   */
  readonly extensionSource?: {
    readonly name: string;
    readonly needs?: string;
    resolve(context: object): unknown;
  };
  /** The name in the request. `RequestBody(Book)` and `RequestParam(BookFilter)` have none. */
  readonly name?: string;
  readonly type: TypeRef;
  readonly options: ParameterOptions;
  /** The functions that `map` and `mapAsync` added, in order. */
  readonly conversions?: readonly Conversion[];
}

/** One call of `Argument.map` or `Argument.mapAsync`. */
export interface Conversion {
  readonly convert: (value: unknown) => unknown;
  /** True for `mapAsync`, which passes on the awaited result and not the promise. */
  readonly isAsync: boolean;
}

/** Whether an argument is a parameter in OpenAPI's sense: text in the URL or in the headers. */
export function isParameter({ source }: ArgumentSpec): boolean {
  return source === 'path' || source === 'query' || source === 'header' || source === 'cookie';
}

/** Those of an argument's options that belong to its type, such as `min` and `text`. */
export function constraintsOf({ options }: ArgumentSpec): Traits {
  const { required, defaultValue, locale, description, example, ...constraints } = options;
  return constraints;
}
