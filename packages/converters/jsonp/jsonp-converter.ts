import {
  HttpError,
  type BodyType,
  type MessageConverter,
  type OutputMessage,
  type OutputRequest,
} from '#core/public';

const IDENTIFIER_PATH = /^[A-Za-z_$][\w$]*(?:\.[A-Za-z_$][\w$]*)*$/;
const MAX_CALLBACK_LENGTH = 128;
/** `<` could start an HTML tag, and old engines end a line at U+2028 and U+2029. */
const UNSAFE_IN_SCRIPT = /[<\u2028\u2029]/g;

/**
 * JSONP for old clients. Any web page can read what it writes. So it serves only GET requests with
 * a callback, and only on routes that name it:
 * `produces: ['application/javascript', 'application/json']`.
 *
 * @example createApp({ controllers, converters: [new JsonpConverter({ parameter: 'jsonp' })] });
 * @see `docs/json.md`
 */
export class JsonpConverter implements MessageConverter {
  readonly mediaTypes: readonly string[] = ['application/javascript', 'text/javascript'];
  readonly explicitOnly: boolean = true;
  readonly #parameter: string;

  /** @param options.parameter The query parameter that names the callback. Default `callback`. */
  constructor(options: { parameter?: string } = {}) {
    this.#parameter = options.parameter ?? 'callback';
  }

  supports(_type: BodyType): boolean {
    return true;
  }

  offeredTo({ method, query }: OutputRequest): boolean {
    return (method === 'GET' || method === 'HEAD') && query.has(this.#parameter);
  }

  write(value: unknown, type: BodyType, output: OutputMessage): string {
    const callback = output.query.get(this.#parameter) ?? '';
    const isValidCallback =
      callback.length <= MAX_CALLBACK_LENGTH && IDENTIFIER_PATH.test(callback);
    if (!isValidCallback) {
      const message =
        `The parameter "${this.#parameter}" must be a plain function name, ` +
        'such as app.onBooks.';
      throw new HttpError(400, message, { code: 'invalid-parameter' });
    }

    const json = JSON.stringify(type.toPlain(value)).replace(UNSAFE_IN_SCRIPT, toUnicodeEscape);
    // The empty comment keeps the client from choosing the first bytes, by which the response could
    // pass for another type of file.
    return `/**/${callback}(${json});`;
  }
}

function toUnicodeEscape(char: string): string {
  const hex = char.charCodeAt(0).toString(16).padStart(4, '0');
  return `\\u${hex}`;
}
