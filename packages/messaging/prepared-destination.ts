import Negotiator from 'negotiator';
import {
  bodyTypeOf,
  createCodec,
  HttpError,
  type BodyType,
  type Codec,
  type ExtensionHost,
  type TypeRef,
} from 'conneg';
import type { Destination } from './destinations';
import { NameTemplate } from './name-template';

/** The format of a frame without `content-type`, and of a subscription without `accept`. */
export const DEFAULT_MEDIA_TYPE = 'application/json';

/** A message's value, written in one format. */
export interface EncodedBody {
  readonly body: Buffer;
  readonly contentType: string;
}

/** A codec with the app's converters and limits. */
export function createAppCodec(
  type: TypeRef,
  direction: 'request' | 'response',
  { converters, limits }: ExtensionHost,
): Codec<unknown> {
  // The host's list already includes the built-in converters that the app uses.
  return createCodec(type, { converters, defaultConverters: false, limits, direction });
}

/** A declared destination, with its parsed name, its resolved type and the codec that writes it. */
export class PreparedDestination {
  readonly template: NameTemplate;
  readonly type: BodyType;

  // The codec and its media types depend on the app's converters, so `start` sets them.
  private codec: Codec<unknown> | undefined;
  private mediaTypes: string[] = [];

  constructor(readonly declaration: Destination) {
    this.template = new NameTemplate(declaration.name);
    this.type = bodyTypeOf(declaration.type, 'response');
  }

  start(host: ExtensionHost): void {
    this.codec = createAppCodec(this.declaration.type, 'response', host);

    // The default comes first, since negotiation picks the first of equally acceptable types.
    const rankOf = (mediaType: string): number => (mediaType === DEFAULT_MEDIA_TYPE ? 0 : 1);
    this.mediaTypes = this.codec.mediaTypes.toSorted((a, b) => rankOf(a) - rankOf(b));

    if (this.mediaTypes.length === 0) {
      throw new Error(`No converter writes ${this.type.name} for ${this.declaration.name}.`);
    }
  }

  /** Picks the media type for a subscription's `accept` header, or throws a 406. */
  negotiate(acceptHeader = '*/*'): string {
    // With `;charset=…`, negotiator would match only an offer that has that parameter. It can be
    // dropped, since all text is sent as UTF-8.
    const accept = acceptHeader.replace(/;\s*charset=[^;,]*/gi, '');
    const mediaType = new Negotiator({ headers: { accept } }).mediaType(this.mediaTypes);
    if (mediaType) return mediaType;

    const offers = this.mediaTypes.join(', ');
    throw new HttpError(406, `No format fits the accept header. Ask for one of: ${offers}.`);
  }

  async encode(value: unknown, mediaType: string): Promise<EncodedBody> {
    const codec = this.codec as Codec<unknown>;
    const { content, contentType } = await codec.write(value, mediaType);

    const isSingleChunk = typeof content === 'string' || ArrayBuffer.isView(content);
    const chunks = isSingleChunk ? [content] : content;
    const buffers: Uint8Array[] = [];
    for await (const chunk of chunks) buffers.push(Buffer.from(chunk));

    return { body: Buffer.concat(buffers), contentType };
  }
}
