import type { Limits } from '../limits';

/** What a format knows about its encoding. A byte-order mark and the `charset` parameter come before both. */
export interface TextOptions {
  /** Finds the encoding that the body names for itself in its first 1,024 bytes, given a character a byte. */
  readonly declaredCharset?: (start: string) => string | undefined;
  /** The encoding of a body that names none and is not valid UTF-8. */
  readonly fallbackCharset?: string;
}

/** A body to be read, already decompressed and held to its size limit. It can be read in one way only. */
export interface InputMessage {
  /** In lower case and without parameters: `text/csv`. */
  readonly mediaType: string;
  /** The Content-Type's parameters, by their names in lower case. */
  readonly parameters: Readonly<Record<string, string>>;
  readonly limits: Limits;
  /** The whole body as text, with no byte-order mark. Invalid bytes are refused. */
  text(options?: TextOptions): Promise<string>;
  bytes(): Promise<Uint8Array>;
  /** The bytes as they arrive. */
  chunks(): AsyncIterable<Uint8Array>;
  /** The text as it arrives. No character is split between two chunks. */
  textChunks(options?: TextOptions): AsyncIterable<string>;
}
