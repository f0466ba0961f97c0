import type { BodyType, InputMessage, MessageConverter } from '#core/public';
import { declareReaders } from '#internal';
import { checkReadingOptions, type CharsetOptions } from '../shared/reading-options';

/** A `String` as it is: `text/plain`, or any text type that a route names, such as `text/html`. */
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
