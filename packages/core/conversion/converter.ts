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
 * @see `docs/converters.md`
 */
export interface MessageConverter<T = unknown> {
  /**
   * The media types that it reads and offers to clients. A range, such as `image/*`, serves only
   * the media types that a route names.
   */
  readonly mediaTypes: readonly string[];
  /**
   * Further media types or ranges that it reads. They are not offered to clients, and are written
   * only where a route names one.
   */
  readonly alsoReads?: readonly string[];
  /** Whether it is used only where a route's `consumes` or `produces` names the media type. */
  readonly explicitOnly?: boolean;
  /**
   * Whether it can convert this type. It is asked at start-up for a declared type, and at first use
   * for a type that is inferred from a value.
   */
  supports(type: BodyType): boolean;
  /**
   * Reads a whole body. The result is validated afterwards, unless it comes from `type.fromPlain`
   * or `type.fromText`, which have validated it already.
   */
  read?(input: InputMessage, type: BodyType): T | Promise<T>;
  /** Writes a whole body. */
  write?(value: T, type: BodyType, output: OutputMessage): Content | Promise<Content>;
  /**
   * Reads a list item by item, for `streamOf`. `type` is the list's type: bind each item with
   * `type.item`.
   */
  readItems?(input: InputMessage, type: BodyType): AsyncIterable<unknown>;
  /** Writes a list item by item. Small chunks are fine: they are buffered before they are sent. */
  writeItems?(
    items: AsyncIterable<unknown>,
    type: BodyType,
    output: OutputMessage,
  ): AsyncIterable<string | Uint8Array>;
  /** Return false to leave this format out of one request's content negotiation. */
  offeredTo?(request: OutputRequest): boolean;
}
