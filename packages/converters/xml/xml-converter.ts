import { TextDialect, type BodyType, type InputMessage, type MessageConverter } from '#core/public';
import { declareReaders } from '#internal';
import { withSettings } from '../imports/settings';
import { READ_RECORDS, type ImportContext, type RecordBatches } from '../imports/source';
import { DocumentReader } from './read-xml';
import { WriteContext } from './write-context';
import type { MarkupWriter } from './write-model';
import { createRootWriter, createStreamWriter } from './write-xml';
import { checkXmlOptions, type XmlOptions } from './xml-options';

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>';

/**
 * Reads and writes `application/xml` and `text/xml`, for any type. It also reads
 * `application/*+xml`. It is among the default converters, so create one only to set options.
 *
 * @example
 * createApp({ controllers, converters: [new XmlConverter({ indent: 2, doctype: 'ignore' })] });
 *
 * @see `docs/xml.md`
 */
export class XmlConverter implements MessageConverter {
  readonly mediaTypes: readonly string[] = ['application/xml', 'text/xml'];
  readonly alsoReads: readonly string[] = ['application/*+xml'];
  readonly #options: XmlOptions;
  /**
   * All writes share one dialect. Each read makes its own, because a dialect remembers the decimal
   * mark that a document has used so far.
   */
  readonly #writeDialect: TextDialect;
  readonly #writers = new WeakMap<BodyType, MarkupWriter>();

  constructor(options: XmlOptions = {}) {
    checkXmlOptions(options);
    this.#options = options;
    this.#writeDialect = new TextDialect({ ...options, exponents: false });

    // If a subclass overrides only `read`, streamed bodies must go through that method too. They do
    // so when a converter has no `readItems`.
    const base = XmlConverter.prototype;
    const overridesOnlyRead = this.read !== base.read && this.readItems === base.readItems;
    if (overridesOnlyRead) Object.assign(this, { readItems: undefined });
  }

  supports(_type: BodyType): boolean {
    return true;
  }

  read(input: InputMessage, type: BodyType): Promise<unknown> {
    return new DocumentReader(input, type, this.#options).read();
  }

  readItems(input: InputMessage, type: BodyType): AsyncIterable<unknown> {
    return new DocumentReader(input, type, this.#options).readItems();
  }

  /** @internal */
  [READ_RECORDS](input: InputMessage, type: BodyType, context: ImportContext): RecordBatches {
    const options = withSettings(this.#options, context.settings);
    return new DocumentReader(input, type, options).readRecords(context);
  }

  write(value: unknown, type: BodyType): string {
    let writeRoot = this.#writers.get(type);
    if (!writeRoot) {
      writeRoot = createRootWriter(type, this.#createRootContext(type));
      this.#writers.set(type, writeRoot);
    }

    return XML_DECLARATION + writeRoot(type.toPlain(value, { dialect: this.#writeDialect }));
  }

  async *writeItems(items: AsyncIterable<unknown>, type: BodyType): AsyncIterable<string> {
    const itemType = type.item as BodyType;
    const context = this.#createRootContext(type);
    const { rootTags, writeItem } = createStreamWriter(type, context);

    // The document's start waits for the first item, so that an error before it sends nothing.
    let unsentStart = `${XML_DECLARATION}${rootTags.unclosedStart}>`;
    for await (const item of items) {
      yield unsentStart + writeItem(itemType.toPlain(item, { dialect: this.#writeDialect }));
      unsentStart = '';
    }

    const isEmpty = unsentStart !== '';
    yield (isEmpty ? unsentStart : context.lineBreak) + rootTags.end;
  }

  #createRootContext(type: BodyType): WriteContext {
    const { indent = '' } = this.#options;
    const indentText = typeof indent === 'number' ? ' '.repeat(indent) : indent;
    return WriteContext.forRoot(type, this.#writeDialect, indentText);
  }
}

declareReaders(XmlConverter, 'validated');
