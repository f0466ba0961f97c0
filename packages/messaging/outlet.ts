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

export const JSON_TYPE = 'application/json';

export interface Written {
  readonly body: Buffer;
  readonly contentType: string;
}

export function codecOf(
  type: TypeRef,
  direction: 'request' | 'response',
  { converters, limits }: ExtensionHost,
): Codec<unknown> {
  return createCodec(type, { converters, defaultConverters: false, limits, direction });
}

/** A declared destination, with what its messages are converted by. */
export class Outlet {
  readonly template: NameTemplate;
  readonly type: BodyType;
  private codec: Codec<unknown> | undefined;
  private offers: string[] = [];

  constructor(readonly destination: Destination) {
    this.template = new NameTemplate(destination.name);
    this.type = bodyTypeOf(destination.type, 'response');
  }

  start(host: ExtensionHost): void {
    this.codec = codecOf(this.destination.type, 'response', host);
    this.offers = this.codec.mediaTypes.toSorted(
      (a, b) => Number(b === JSON_TYPE) - Number(a === JSON_TYPE),
    );
    if (this.offers.length === 0)
      throw new Error(`No converter writes ${this.type.name} for ${this.destination.name}.`);
  }

  /** The media type for a subscription's `accept` header. */
  negotiate(header = '*/*'): string {
    // Every text is UTF-8, and negotiator matches no offer that lacks a parameter.
    const accept = header.replace(/;\s*charset=[^;,]*/gi, '');
    const chosen = new Negotiator({ headers: { accept } }).mediaType(this.offers);
    if (chosen) return chosen;
    throw new HttpError(
      406,
      `No format fits the accept header. Ask for one of: ${this.offers.join(', ')}.`,
    );
  }

  async write(value: unknown, mediaType: string): Promise<Written> {
    const { content, contentType } = await (this.codec as Codec<unknown>).write(value, mediaType);
    const pieces: Uint8Array[] = [];
    const isWhole = typeof content === 'string' || ArrayBuffer.isView(content);
    for await (const piece of isWhole ? [content] : content) pieces.push(Buffer.from(piece));
    return { body: Buffer.concat(pieces), contentType };
  }
}
