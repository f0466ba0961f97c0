import { types } from 'node:util';
import type { BodyType, Content, InputMessage, MessageConverter } from '#core/public';
import { declareReaders } from '#internal';

/**
 * Reads and writes a `Uint8Array` as it is: as `application/octet-stream`, or as any media type
 * that a route names, such as `image/png`. It is built in.
 *
 * @example
 * createApp({ controllers, defaultConverters: false, converters: [new BytesConverter()] });
 * @see `docs/negotiation.md`
 */
export class BytesConverter implements MessageConverter {
  readonly mediaTypes: readonly string[] = ['application/octet-stream', '*/*'];

  supports(type: BodyType): boolean {
    return type.kind === 'bytes';
  }

  read(input: InputMessage): Promise<unknown> {
    return input.bytes();
  }

  write(value: unknown, type?: BodyType): Content {
    // A custom type whose wire type is Uint8Array gives its bytes through `toPlain`, as base64.
    if (type && !type.is(Uint8Array)) return Buffer.from(type.toPlain(value) as string, 'base64');

    const isBytesOrStream = types.isUint8Array(value) || Symbol.asyncIterator in Object(value);
    if (isBytesOrStream) return value as Content;

    throw new TypeError(
      "Can't write the body: it is declared as Uint8Array, " +
        `but holds a value of type ${typeof value}.`,
    );
  }
}

declareReaders(BytesConverter, 'raw');
