import type { BodyType, MessageConverter } from '#core';
import type { HttpMethod } from './mapping-options';

export interface ParameterDescription {
  readonly in: 'path' | 'query' | 'header' | 'cookie';
  readonly name: string;
  readonly type: BodyType;
  readonly required: boolean;
  readonly defaultValue: unknown;
  readonly description: string | undefined;
  readonly example?: unknown;
}

/** A media type, or for reading a range, with the type that is converted in it. */
export interface FormatDescription {
  readonly mediaType: string;
  readonly type: BodyType;
}

export interface BodyDescription {
  readonly required: boolean;
  /** Empty for a multipart body, which has `parts`. */
  readonly formats: readonly FormatDescription[];
  readonly parts: readonly {
    readonly name: string;
    readonly type: BodyType;
    readonly required: boolean;
  }[];
}

/** All that is known of a route at start-up. */
export interface RouteDescription {
  readonly method: HttpMethod;
  /** `/books/{isbn}`, with `{*rest}` for all that remains. */
  readonly path: string;
  /** The names of the class and the method. */
  readonly controller: string;
  readonly handler: string;
  readonly parameters: readonly ParameterDescription[];
  readonly body: BodyDescription | undefined;
  /** From `@ResponseStatus`. */
  readonly status: number | undefined;
  /** The default first. Empty where no body is sent; those of `Object` where the type is taken from the value. */
  readonly produces: readonly FormatDescription[];
  /** The route's own, if it has any. */
  readonly converters?: readonly MessageConverter[] | undefined;
  readonly summary: string | undefined;
  readonly description: string | undefined;
  readonly tags: readonly string[];
  /** The `openapi` options of the class and of the mapping, or `false` if the route is hidden. */
  readonly openapi?: readonly object[] | false;
}
