import type { Limits } from '../limits';

/** The request that a body is written for. */
export interface OutputRequest {
  readonly method: string;
  readonly query: URLSearchParams;
  /** The request's absolute URL as the client sees it. */
  readonly url: string;
  /** What route paths are relative to: the origin and any mount path, with no final slash. */
  readonly baseUrl: string;
}

/**
 * The message that a body is written into.
 *
 * @example output.parameters.version = '2'; // Content-Type: text/x-books; version=2
 * @see `docs/converters.md`
 */
export interface OutputMessage extends OutputRequest {
  /** The chosen media type, in lower case and without parameters. */
  readonly mediaType: string;
  /** The route's limits. `fields` bounds a table's columns. */
  readonly limits?: Limits | undefined;
  /** @internal The columns that a table is to have, by their fields, if not all. */
  readonly columns?: readonly ChosenColumn[] | undefined;
  /** The Content-Type's parameters. A converter may add some. `charset` is added for you. */
  readonly parameters: Record<string, string>;
  /**
   * The response's headers, by their names in lower case. A converter may add some, which are
   * dropped if writing fails.
   */
  readonly headers: Record<string, string | string[]>;
}

/** A field that is to be a table's column, with any other heading than its own. */
export interface ChosenColumn {
  readonly name: string;
  readonly heading?: string;
}
