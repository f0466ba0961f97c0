import {
  HttpError,
  type BodyType,
  type MessageConverter,
  type OutputMessage,
  type OutputRequest,
} from '#core/public';

const IDENTIFIER_PATH = /^[A-Za-z_$][\w$]*(?:\.[A-Za-z_$][\w$]*)*$/;
const MAX_CALLBACK_LENGTH = 128;

/**
 * JSONP for old clients. Any web page can read what it writes, so it serves only GET requests with a callback, on
 * routes that name it: `produces: ['application/javascript', 'application/json']`.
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
    if (callback.length > MAX_CALLBACK_LENGTH || !IDENTIFIER_PATH.test(callback)) {
      const message = `The parameter "${this.#parameter}" must be a plain function name, such as app.onBooks.`;
      throw new HttpError(400, message, { code: 'invalid-parameter' });
    }
    // Old engines end a line at U+2028 and U+2029. The comment keeps the client from choosing the first bytes.
    const json = JSON.stringify(type.toPlain(value)).replace(
      /[<\u2028\u2029]/g,
      (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
    );
    return `/**/${callback}(${json});`;
  }
}
