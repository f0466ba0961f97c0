import { TextDialect, type BodyType, type InputMessage, type MessageConverter } from '#core/public';
import { declareReaders } from '#internal';
import { Position } from './position';
import { XmlReading } from './read-xml';
import { rootWriter, streamWriter, type ElementWriter } from './write-xml';
import { checkXmlOptions, type XmlOptions } from './xml-options';

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>';

/**
 * `application/xml` and `text/xml`, for any type. It also reads `application/*+xml`.
 *
 * @example new XmlConverter({ indent: 2, doctype: 'ignore' })
 */
export class XmlConverter implements MessageConverter {
  readonly mediaTypes: readonly string[] = ['application/xml', 'text/xml'];
  readonly alsoReads: readonly string[] = ['application/*+xml'];
  readonly #options: XmlOptions;
  /** For writing, which settles nothing. */
  readonly #dialect: TextDialect;
  readonly #writers = new WeakMap<BodyType, ElementWriter>();

  constructor(options: XmlOptions = {}) {
    checkXmlOptions(options);
    this.#options = options;
    this.#dialect = new TextDialect({ ...options, exponents: false });
    // A subclass that has only a `read` of its own means it for streams too.
    const { prototype } = XmlConverter;
    if (this.read !== prototype.read && this.readItems === prototype.readItems)
      Object.assign(this, { readItems: undefined });
  }

  supports(_type: BodyType): boolean {
    return true;
  }

  read(input: InputMessage, type: BodyType): Promise<unknown> {
    return new XmlReading(input, type, this.#options).whole();
  }

  readItems(input: InputMessage, type: BodyType): AsyncIterable<unknown> {
    return new XmlReading(input, type, this.#options).items();
  }

  write(value: unknown, type: BodyType): string {
    let write = this.#writers.get(type);
    if (!write) this.#writers.set(type, (write = rootWriter(type, this.#start(type))));
    return XML_DECLARATION + write(type.toPlain(value, { dialect: this.#dialect }));
  }

  async *writeItems(items: AsyncIterable<unknown>, type: BodyType): AsyncIterable<string> {
    const item = type.item as BodyType;
    const position = this.#start(type);
    const { tags, writeItem } = streamWriter(type, position);
    let start = `${XML_DECLARATION}${tags.start}>`;
    for await (const each of items) {
      yield start + writeItem(item.toPlain(each, { dialect: this.#dialect }));
      start = '';
    }
    yield (start || position.lineStart) + tags.end;
  }

  #start(type: BodyType): Position {
    const { indent = '' } = this.#options;
    return Position.ofRoot(
      type,
      this.#dialect,
      typeof indent === 'number' ? ' '.repeat(indent) : indent,
    );
  }
}

declareReaders(XmlConverter, 'validated');
