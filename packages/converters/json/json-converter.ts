import { ReadError, type BodyType, type InputMessage, type MessageConverter } from '#core/public';
import { declareReaders } from '#internal';
import { randomUUID } from 'node:crypto';
import { DataRecords } from '../imports/data-records';
import { READ_RECORDS, type ImportContext, type RecordBatches } from '../imports/source';
import { ItemCounter } from '../shared/item-counter';
import { checkReadingOptions, type CharsetOptions } from '../shared/reading-options';
import { ArraySplitter } from './array-splitter';
import { bindJson, parseItem, type JsonText } from './parse-json';

/** What `JsonConverter` takes. */
export interface JsonOptions extends CharsetOptions {
  /** Spaces for each level, unless the body is streamed. By default there is no white space. */
  readonly indent?: number;
  /**
   * How a `BigInt` is written. Default `string`, since JavaScript clients round a long number. Both
   * forms are read.
   */
  readonly bigints?: 'string' | 'number';
}

/**
 * Reads and writes any type as `application/json`. It also reads `application/*+json`. It is built
 * in, so pass one only to set its options.
 *
 * @example createApp({ controllers, converters: [new JsonConverter({ indent: 2 })] });
 * @see `docs/json.md`
 */
export class JsonConverter implements MessageConverter {
  readonly mediaTypes: readonly string[] = ['application/json'];
  readonly alsoReads: readonly string[] = ['application/*+json'];
  readonly #options: JsonOptions;

  constructor(options: JsonOptions = {}) {
    checkReadingOptions('JsonConverter', options, ['indent', 'bigints', 'fallbackCharset']);
    if (![undefined, 'string', 'number'].includes(options.bigints)) {
      throw new RangeError(`JsonConverter's bigints is 'string' or 'number'.`);
    }
    this.#options = options;
  }

  /** @internal For the OpenAPI document. */
  get writesBigIntsAsNumbers(): boolean {
    return this.#options.bigints === 'number';
  }

  supports(_type: BodyType): boolean {
    return true;
  }

  async read(input: InputMessage, type: BodyType): Promise<unknown> {
    const text = await input.text(this.#options);

    // A body has fewer items than characters, so most bodies are too short to need counting.
    const mayHaveTooManyItems = text.length > (input.limits.items ?? Infinity);
    if (mayHaveTooManyItems) new ItemCounter(input.limits).addJson(text);

    return bindJson({ text, line: 1, position: 0 }, type, input.limits);
  }

  write(value: unknown, type: BodyType): string {
    return this.#stringify(value, type, this.#options.indent);
  }

  async *readItems(input: InputMessage, type: BodyType): AsyncIterable<unknown> {
    let index = 0;
    for await (const batch of this.#splitArray(input)) {
      for (const json of batch) {
        yield bindJson(json, type.item as BodyType, input.limits, index);
        index++;
      }
    }
  }

  /** @internal */
  [READ_RECORDS](input: InputMessage, _type: BodyType, context: ImportContext): RecordBatches {
    return new DataRecords(context).bindAll(this.#splitArray(input), (json) => {
      const item = parseItem(json, input.limits);
      // After broken syntax, nothing says where the next item starts.
      if (item.data instanceof ReadError) throw item.data;
      return item;
    });
  }

  async *writeItems(items: AsyncIterable<unknown>, type: BodyType): AsyncIterable<string> {
    let isEmpty = true;
    for await (const item of items) {
      const prefix = isEmpty ? '[' : ',';
      yield prefix + this.#stringify(item, type.item as BodyType);
      isEmpty = false;
    }
    yield isEmpty ? '[]' : ']';
  }

  /** The texts of an array's items, in a batch for each chunk. */
  async *#splitArray(input: InputMessage): AsyncGenerator<Iterable<JsonText>> {
    const splitter = new ArraySplitter(input.limits);
    for await (const chunk of input.textChunks(this.#options)) yield splitter.push(chunk);
    splitter.end();
  }

  #stringify(value: unknown, type: BodyType, indent?: number): string {
    if (this.writesBigIntsAsNumbers) {
      return stringifyBigInts(type.toPlain(value, { keepBigInts: true }), indent);
    }
    return JSON.stringify(type.toPlain(value), undefined, indent);
  }
}

declareReaders(JsonConverter, 'validated');

/** As `JSON.stringify`, with each `bigint` as a number of all its digits. */
function stringifyBigInts(plain: unknown, indent?: number): string {
  // Node 20 has no JSON.rawJSON. So each bigint is first written as the string "<marker>123", with
  // a random marker that the data can't contain.
  const marker = randomUUID();
  const markBigInt = (_key: string, value: unknown): unknown =>
    typeof value === 'bigint' ? `${marker}${value}` : value;
  const text = JSON.stringify(plain, markBigInt, indent);

  // The split removes each opening quote and marker. The next quote is then the closing one.
  const [start = '', ...afterMarkers] = text.split(`"${marker}`);
  return start + afterMarkers.map((part) => part.replace('"', '')).join('');
}
