import { isAsyncIterable } from '#internal';
import type { ResolvedType } from '../body-types/resolved-type';
import type { Shape } from '../declarations/body-type';
import { isByteStream } from '../declarations/type-of-value';
import { formatMediaType, isTextual, type MediaType } from '../media/media-type';
import type { OutputMessage } from '../media/output-message';
import type { Content, MessageConverter } from './converter';
import { collect, toAsyncIterable } from './items';

/** A converter paired with the type and the media type that it writes on one route. */
export class Writer {
  constructor(
    readonly mediaType: MediaType,
    readonly converter: MessageConverter,
    readonly type: ResolvedType,
    private readonly shape: Shape<unknown> | undefined,
  ) {}

  /** Whether it writes bytes as text, such as base64 in JSON, rather than as they are. */
  get encodesBytes(): boolean {
    const isForBytes = this.converter.mediaTypes.includes('application/octet-stream');
    return this.type.kind === 'bytes' && !isForBytes && isTextual(this.mediaType.essence);
  }

  /**
   * Call this when the value for a list is a byte stream. It throws unless the list's items are
   * bytes or strings, since each chunk would be written as an item.
   */
  checkAcceptsByteStream(): void {
    const itemKind = this.type.item?.kind;
    if (itemKind === 'bytes' || itemKind === 'string') return;
    throw new TypeError(
      `Can't write a stream of bytes as ${this.type.name}. ` +
        'To send it as it is, use ResponseEntity.raw.',
    );
  }

  /**
   * A list may come as an array or as an `AsyncIterable`. It is turned into the other of the two
   * where the converter has only `writeItems`, or only `write`.
   */
  write(value: unknown, output: OutputMessage): Content | Promise<Content> {
    const { converter, type } = this;
    const body = this.shape ? this.shape.toShape(value, output) : value;
    const isStream = type.kind === 'list' && isAsyncIterable(body);
    if (isStream && isByteStream(body)) this.checkAcceptsByteStream();

    if (converter.writeItems && (isStream || !converter.write)) {
      const items = isStream ? body : toAsyncIterable(body as unknown[]);
      return converter.writeItems(items, type, output);
    }

    if (!isStream) return this.writeWhole(body, output);
    return collect(body, type.emptyList()).then((list) => this.writeWhole(list, output));
  }

  private writeWhole(body: unknown, output: OutputMessage): Content | Promise<Content> {
    return this.converter.write?.(body, this.type, output) as Content | Promise<Content>;
  }
}

/** The Content-Type of a message that a converter has written into. */
export function contentTypeOf({ mediaType, parameters }: OutputMessage, isText: boolean): string {
  const hasParameters = Object.keys(parameters).length > 0;
  if (!hasParameters) return isText ? `${mediaType}; charset=utf-8` : mediaType;

  return formatMediaType({
    essence: mediaType,
    parameters: isText ? { ...parameters, charset: 'utf-8' } : parameters,
  });
}
