import type { ResolvedType } from '../body-types/resolved-type';
import type { Shape } from '../declarations/body-type';
import { isByteStream } from '../declarations/type-of-value';
import { formatMediaType, isTextual, type MediaType } from '../media/media-type';
import type { OutputMessage } from '../media/output-message';
import type { Content, MessageConverter } from './converter';
import { collect, isAsyncIterable, iterate } from './items';

/** A converter paired with the type and the media type that it writes on one route. */
export class Writer {
  constructor(
    readonly mediaType: MediaType,
    readonly converter: MessageConverter,
    readonly type: ResolvedType,
    private readonly shape: Shape<unknown> | undefined,
  ) {}

  /** It spells bytes as text, such as base64 in JSON, where another converter could send them as they are. */
  get encodesBytes(): boolean {
    const isForBytes = this.converter.mediaTypes.includes('application/octet-stream');
    return this.type.kind === 'bytes' && !isForBytes && isTextual(this.mediaType.essence);
  }

  /** For a stream of bytes in a list's place, whose chunks would be written as its items. */
  refuseBytes(): void {
    if (this.type.item?.kind === 'bytes' || this.type.item?.kind === 'string') return;
    throw new TypeError(
      `Can't write a stream of bytes as ${this.type.name}. To send it as it is, use ResponseEntity.raw.`,
    );
  }

  /** A list may come as an array or as an `AsyncIterable`, whichever of the two the converter can write. */
  write(declared: unknown, output: OutputMessage): Content | Promise<Content> {
    const { converter, type } = this;
    const value = this.shape ? this.shape.toShape(declared, output) : declared;
    const streamed = type.kind === 'list' && isAsyncIterable(value);
    if (streamed && isByteStream(value)) this.refuseBytes();
    if (converter.writeItems && (streamed || !converter.write)) {
      return converter.writeItems(streamed ? value : iterate(value as unknown[]), type, output);
    }
    const write = (whole: unknown): Content | Promise<Content> =>
      converter.write?.(whole, type, output) as Content;
    if (!streamed) return write(value);
    return collect(value, type.emptyList()).then(write);
  }
}

/** The Content-Type of a message that a converter has written into. */
export function contentTypeOf({ mediaType, parameters }: OutputMessage, isText: boolean): string {
  if (Object.keys(parameters).length === 0)
    return isText ? `${mediaType}; charset=utf-8` : mediaType;
  return formatMediaType({
    essence: mediaType,
    parameters: isText ? { ...parameters, charset: 'utf-8' } : parameters,
  });
}
