import type { BodyType, MessageConverter } from '#core';

/** A media type that a route reads or writes, and the type of the body in that media type. */
export interface FormatDescription {
  /** For a request's body, this may be a range such as `text/*`. */
  readonly mediaType: string;
  readonly type: BodyType;
  /** @internal The converter that reads or writes it, whose options shape its OpenAPI schema. */
  readonly converter: MessageConverter;
}

/** The request body that a route reads. */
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
