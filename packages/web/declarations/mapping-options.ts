import type { Limits, MessageConverter } from '#core';

/** The methods that a route can have. HEAD and OPTIONS are answered for you. */
export type HttpMethod = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';

/**
 * The options of `@GetMapping` and its siblings.
 *
 * @see `docs/controllers.md`
 */
export interface MappingOptions {
  /** Write a variable as `{id}` or `:id`, and the rest of the path as `*rest`. */
  readonly path?: string;
  /** The only media types that the route reads. Ranges such as `text/*` are allowed. */
  readonly consumes?: string | readonly string[];
  /** The only media types that the route writes, the preferred one first. */
  readonly produces?: string | readonly string[];
  /** Overrides the app's limits for this route. */
  readonly limits?: Partial<Limits>;
  /** Converters for this route alone, which are tried before the app's. */
  readonly converters?: readonly MessageConverter[];
  /** The operation's summary in OpenAPI. */
  readonly summary?: string;
  /** The operation's description in OpenAPI. */
  readonly description?: string;
  /** The operation's tags in OpenAPI. */
  readonly tags?: readonly string[];
  /** Merged into the route's OpenAPI operation. `false` leaves the route out of the document. */
  readonly openapi?: Readonly<Record<string, unknown>> | false;
}

/** The options of `@RequestMapping`. */
export interface RequestMappingOptions extends MappingOptions {
  /** The HTTP methods to map. By default GET, POST, PUT, PATCH and DELETE. */
  readonly method?: HttpMethod | readonly HttpMethod[];
}
