import { types } from 'node:util';
import type { BodyType, Content, InputMessage, MessageConverter } from '#core/public';
import { declareReaders } from '#internal';

/** A `Uint8Array` as it is: `application/octet-stream`, or any type that a route names, such as `image/png`. */
export class BytesConverter implements MessageConverter {
  readonly mediaTypes: readonly string[] = ['application/octet-stream', '*/*'];

  supports(type: BodyType): boolean {
    return type.kind === 'bytes';
  }

  read(input: InputMessage): Promise<unknown> {
    return input.bytes();
  }

  write(value: unknown, type?: BodyType): Content {
    // A custom type that stands on bytes.
    if (type && !type.is(Uint8Array)) return Buffer.from(type.toPlain(value) as string, 'base64');
    if (types.isUint8Array(value) || Symbol.asyncIterator in Object(value)) return value as Content;
    throw new TypeError(
      `Can't write the body: it is declared as Uint8Array, but holds a value of type ${typeof value}.`,
    );
  }
}

declareReaders(BytesConverter, 'raw');
