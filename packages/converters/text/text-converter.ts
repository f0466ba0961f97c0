import type { BodyType, InputMessage, MessageConverter } from '#core/public';
import { declareReaders } from '#internal';
import { checkReadingOptions, type CharsetOptions } from '../shared/reading-options';

/**
 * Reads and writes a `String` as it is: as `text/plain`, or as any text type that a route names,
 * such as `text/html`. It is built in, so pass one only to set its option.
 *
 * @example
 * createApp({ controllers, converters: [new TextConverter({ fallbackCharset: 'windows-1252' })] });
 * @see `docs/text.md`
 */
export class TextConverter implements MessageConverter {
  readonly mediaTypes: readonly string[] = ['text/plain', 'text/*'];
  readonly #options: CharsetOptions;

  constructor(options: CharsetOptions = {}) {
    checkReadingOptions('TextConverter', options, ['fallbackCharset']);
    this.#options = options;
  }

  supports(type: BodyType): boolean {
    return type.kind === 'string';
  }

  read(input: InputMessage): Promise<unknown> {
    return input.text(this.#options);
  }

  write(value: unknown, type: BodyType): string {
    return type.toPlain(value) as string;
  }
}

declareReaders(TextConverter, 'raw');
