import { TextDialect, type BodyType, type InputMessage, type MessageConverter } from '#core/public';
import { checkReadingOptions, type LocaleOptions } from '../shared/reading-options';
import { parseXml } from './parse-xml';
import { elementWriter, itemName, type ElementWriter } from './write-xml';
import { encodeName } from './xml-syntax';
import { XmlData } from './xml-to-data';

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>';

/** `application/xml` and `text/xml`, for any type. It also reads `application/*+xml`. */
export class XmlConverter implements MessageConverter {
  readonly mediaTypes: readonly string[] = ['application/xml', 'text/xml'];
  readonly alsoReads: readonly string[] = ['application/*+xml'];
  readonly #options: LocaleOptions;
  /** For writing, which settles nothing. */
  readonly #dialect: TextDialect;
  readonly #writers = new WeakMap<BodyType, ElementWriter>();

  constructor(options: LocaleOptions = {}) {
    checkReadingOptions('XmlConverter', options, ['locale', 'timeZone', 'fallbackCharset']);
    this.#options = options;
    this.#dialect = new TextDialect(options);
  }

  supports(_type: BodyType): boolean {
    return true;
  }

  async read(input: InputMessage, type: BodyType): Promise<unknown> {
    const { locale, timeZone, fallbackCharset } = this.#options;
    const data = new XmlData(parseXml(await input.text({ declaredCharset, fallbackCharset }), input.limits));
    return type.fromText(data.read(type), {
      dialect: new TextDialect({ locale, timeZone }),
      locate: (path) => ({ line: data.lineOf(type, path) }),
    });
  }

  write(value: unknown, type: BodyType): string {
    let write = this.#writers.get(type);
    if (!write) this.#writers.set(type, (write = elementWriter(type, type.name, this.#dialect)));
    return XML_DECLARATION + write(type.toPlain(value, { dialect: this.#dialect }));
  }

  async *writeItems(items: AsyncIterable<unknown>, type: BodyType): AsyncIterable<string> {
    const item = type.item as BodyType;
    const write = elementWriter(item, itemName(item), this.#dialect);
    const root = encodeName(type.name);
    let start = `${XML_DECLARATION}<${root}>`;
    for await (const each of items) {
      yield start + write(item.toPlain(each, { dialect: this.#dialect }));
      start = '';
    }
    yield `${start}</${root}>`;
  }
}

function declaredCharset(start: string): string | undefined {
  return /^<\?xml\s[^>]*?\bencoding\s*=\s*["']([A-Za-z][\w.-]*)["']/.exec(start)?.[1];
}
