import type { Limits } from '../limits';
import type { BodyType } from '../types/body-type';

/** What a converter writes. Text is sent as UTF-8. */
export type Content = string | Uint8Array | AsyncIterable<string | Uint8Array>;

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

/** The request that a body is written for. */
export interface OutputRequest {
  readonly method: string;
  readonly query: URLSearchParams;
  /** The request's absolute URL as the client sees it. */
  readonly url: string;
  /** What route paths are relative to: the origin and any mount path, with no slash at the end. */
  readonly baseUrl: string;
}

/** The message that a body is written into. */
export interface OutputMessage extends OutputRequest {
  /** The chosen media type, in lower case and without parameters. */
  readonly mediaType: string;
  /** The Content-Type's parameters, to add to. `charset` is added for you. */
  readonly parameters: Record<string, string>;
  /** The response's headers by their names in lower case, to add to. They are dropped if writing fails. */
  readonly headers: Record<string, string | string[]>;
}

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
  /** Asked once for each route, at start-up. */
  supports(type: BodyType): boolean;
  /** Its result is validated, unless it comes from `type.fromPlain` or `type.fromText`, which have done that. */
  read?(input: InputMessage, type: BodyType): T | Promise<T>;
  write?(value: T, type: BodyType, output: OutputMessage): Content | Promise<Content>;
  /** Reads a list item by item, for `streamOf`. `type` is the list's; bind each item with `type.item`. */
  readItems?(input: InputMessage, type: BodyType): AsyncIterable<unknown>;
  /** Writes a list item by item. Small pieces are fine: they are gathered before they are sent. */
  writeItems?(items: AsyncIterable<unknown>, type: BodyType, output: OutputMessage): AsyncIterable<string | Uint8Array>;
  /** Withdraws the format from one request's negotiation, by returning false. */
  offeredTo?(request: OutputRequest): boolean;
}
