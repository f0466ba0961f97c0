import type { BodyType, MessageConverter } from '#core';
import type { BodyDescription, FormatDescription } from '#http';
import type { HttpMethod } from './mapping-options';

/** A path variable, query parameter, header or cookie that a route reads. */
export interface ParameterDescription {
  readonly in: 'path' | 'query' | 'header' | 'cookie';
  readonly name: string;
  readonly type: BodyType;
  readonly required: boolean;
  readonly defaultValue: unknown;
  readonly description: string | undefined;
  readonly example?: unknown;
  /** @internal The locale by which its text is read. */
  readonly locale?: string | undefined;
}

/**
 * All that is known of a route at start-up, as `describeRoutes` returns it.
 *
 * @see `docs/converters.md`
 */
export interface RouteDescription {
  readonly method: HttpMethod;
  /** Such as `/books/{isbn}`. A wildcard for the rest of the path is written `{*rest}`. */
  readonly path: string;
  /** The name of the controller's class. */
  readonly controller: string;
  /** The name of the controller's method. */
  readonly handler: string;
  readonly parameters: readonly ParameterDescription[];
  readonly body: BodyDescription | undefined;
  /** The status that `@ResponseStatus` sets. */
  readonly status: number | undefined;
  /**
   * The formats that the route writes, the default first. Empty if it sends no body. If the body's
   * type is taken from the value, these are the formats of `Object`.
   */
  readonly produces: readonly FormatDescription[];
  /** The converters that the mapping and its class add to the app's, if any. */
  readonly converters?: readonly MessageConverter[] | undefined;
  readonly summary: string | undefined;
  readonly description: string | undefined;
  readonly tags: readonly string[];
  /** The `openapi` options of the class and of the mapping, or `false` if the route is hidden. */
  readonly openapi?: readonly object[] | false;
}
