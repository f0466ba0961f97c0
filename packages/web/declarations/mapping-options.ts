import type { Limits, MessageConverter } from '#core';

/** The methods that a route can have. HEAD and OPTIONS are answered for you. */
export type HttpMethod = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';

/** What `@GetMapping` and its siblings take. */
export interface MappingOptions {
  /** With variables as `{id}` or `:id`, and `*rest` for all that remains. */
  readonly path?: string;
  /** The only media types that the route reads. Ranges are allowed. */
  readonly consumes?: string | readonly string[];
  /** The only media types that the route writes, its favourite first. */
  readonly produces?: string | readonly string[];
  readonly limits?: Partial<Limits>;
  /** The route's own converters, which stand before the app's. */
  readonly converters?: readonly MessageConverter[];
  /** For the OpenAPI document, as are `description` and `tags`. */
  readonly summary?: string;
  readonly description?: string;
  readonly tags?: readonly string[];
  /** Merged into the route's OpenAPI operation. `false` leaves the route out of the document. */
  readonly openapi?: Readonly<Record<string, unknown>> | false;
}

export interface RequestMappingOptions extends MappingOptions {
  /** By default all five. */
  readonly method?: HttpMethod | readonly HttpMethod[];
}
