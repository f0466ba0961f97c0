import type { BodyType } from '../declarations/body-type';
import type { InputMessage } from '../input/input-message';
import type { OutputMessage, OutputRequest } from '../media/output-message';

/** What a converter writes. Text is sent as UTF-8. */
export type Content = string | Uint8Array | AsyncIterable<string | Uint8Array>;

/**
 * Reads and writes one format. It may do either or both.
 *
 * @example
 * const yaml: MessageConverter = {
 *   mediaTypes: ['application/yaml'],
 *   supports: () => true,
 *   read: async (input, type) => type.fromPlain(YAML.parse(await input.text())),
 *   write: (value, type) => YAML.stringify(type.toPlain(value)),
 * };
 */
export interface MessageConverter<T = unknown> {
  /** Offered and read. A range, such as `image/*`, serves only the media types that a route names. */
  readonly mediaTypes: readonly string[];
  /** Read, and written where a route names one, but never offered. Ranges are allowed. */
  readonly alsoReads?: readonly string[];
  /** Used only where a route's `consumes` or `produces` names the media type. */
  readonly explicitOnly?: boolean;
  /** Asked at start-up for a declared type, and at first use for one that is taken from a value. */
  supports(type: BodyType): boolean;
  /** Its result is validated, unless it comes from `type.fromPlain` or `type.fromText`, which have done that. */
  read?(input: InputMessage, type: BodyType): T | Promise<T>;
  write?(value: T, type: BodyType, output: OutputMessage): Content | Promise<Content>;
  /** Reads a list item by item, for `streamOf`. `type` is the list's; bind each item with `type.item`. */
  readItems?(input: InputMessage, type: BodyType): AsyncIterable<unknown>;
  /** Writes a list item by item. Small pieces are fine: they are gathered before they are sent. */
  writeItems?(
    items: AsyncIterable<unknown>,
    type: BodyType,
    output: OutputMessage,
  ): AsyncIterable<string | Uint8Array>;
  /** Withdraws the format from one request's negotiation, by returning false. */
  offeredTo?(request: OutputRequest): boolean;
}
