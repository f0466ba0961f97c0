import type { Limits } from '../limits';

/**
 * What a format knows about its encoding. A byte-order mark and the Content-Type's `charset` take
 * precedence over both options.
 */
export interface TextOptions {
  /**
   * Finds the encoding that the body names for itself, as an XML declaration does. `start` is the
   * first 1,024 bytes, with one character for each byte.
   */
  readonly declaredCharset?: (start: string) => string | undefined;
  /** The encoding of a body that names none and is not valid UTF-8. */
  readonly fallbackCharset?: string;
}

/**
 * A body to be read, already decompressed and held to its size limit. Read it in one way only:
 * whole, or in chunks.
 *
 * @example const data = YAML.parse(await input.text());
 * @see `docs/converters.md`
 */
export interface InputMessage {
  /** In lower case and without parameters: `text/csv`. */
  readonly mediaType: string;
  /** The Content-Type's parameters, by their names in lower case. */
  readonly parameters: Readonly<Record<string, string>>;
  readonly limits: Limits;
  /** The whole body as text, with no byte-order mark. Invalid bytes are refused. */
  text(options?: TextOptions): Promise<string>;
  /** The whole body. */
  bytes(): Promise<Uint8Array>;
  /** The bytes as they arrive. */
  chunks(): AsyncIterable<Uint8Array>;
  /** The text as it arrives. No character is split between two chunks. */
  textChunks(options?: TextOptions): AsyncIterable<string>;
}
