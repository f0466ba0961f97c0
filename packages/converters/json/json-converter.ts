import type { BodyType, InputMessage, MessageConverter } from '#core/public';
import { declareReaders } from '#internal';
import { randomUUID } from 'node:crypto';
import { ItemCounter } from '../shared/item-counter';
import { checkReadingOptions, type CharsetOptions } from '../shared/reading-options';
import { ArraySplitter } from './array-splitter';
import { bindJson } from './parse-json';

/** What `JsonConverter` takes. */
export interface JsonOptions extends CharsetOptions {
  /** Spaces for each level of a body that is written whole. By default there is no white space. */
  readonly indent?: number;
  /** How a `BigInt` is written. Default `string`, since JavaScript clients round a long number. Both are read. */
  readonly bigints?: 'string' | 'number';
}

/** `application/json`, for any type. It also reads `application/*+json`. */
export class JsonConverter implements MessageConverter {
  readonly mediaTypes: readonly string[] = ['application/json'];
  readonly alsoReads: readonly string[] = ['application/*+json'];
  readonly #options: JsonOptions;

  constructor(options: JsonOptions = {}) {
    checkReadingOptions('JsonConverter', options, ['indent', 'bigints', 'fallbackCharset']);
    if (![undefined, 'string', 'number'].includes(options.bigints))
      throw new RangeError(`JsonConverter's bigints is 'string' or 'number'.`);
    this.#options = options;
  }

  supports(_type: BodyType): boolean {
    return true;
  }

  async read(input: InputMessage, type: BodyType): Promise<unknown> {
    const text = await input.text(this.#options);
    // Most bodies are too short to need counting.
    if (text.length > (input.limits.items ?? Infinity)) new ItemCounter(input.limits).addJson(text);
    return bindJson({ text, line: 1, position: 0 }, type, input.limits);
  }

  write(value: unknown, type: BodyType): string {
    return this.#stringify(value, type, this.#options.indent);
  }

  async *readItems(input: InputMessage, type: BodyType): AsyncIterable<unknown> {
    const splitter = new ArraySplitter(input.limits);
    let index = 0;
    for await (const chunk of input.textChunks(this.#options)) {
      for (const json of splitter.push(chunk))
        yield bindJson(json, type.item as BodyType, input.limits, index++);
    }
    splitter.end();
  }

  async *writeItems(items: AsyncIterable<unknown>, type: BodyType): AsyncIterable<string> {
    let before = '[';
    for await (const item of items) {
      yield before + this.#stringify(item, type.item as BodyType);
      before = ',';
    }
    yield before === '[' ? '[]' : ']';
  }

  #stringify(value: unknown, type: BodyType, indent?: number): string {
    if (this.#options.bigints === 'number')
      return stringifyBigInts(type.toPlain(value, { keepBigInts: true }), indent);
    return JSON.stringify(type.toPlain(value), undefined, indent);
  }
}

declareReaders(JsonConverter, 'validated');

/** As `JSON.stringify`, with each `bigint` as a number of all its digits. */
function stringifyBigInts(plain: unknown, indent?: number): string {
  // Node 20 has no JSON.rawJSON, so they pass as strings under a mark that no data can foresee.
  const mark = randomUUID();
  const text = JSON.stringify(
    plain,
    (_, value: unknown) => (typeof value === 'bigint' ? `${mark}${value}` : value),
    indent,
  );
  const [start = '', ...rest] = text.split(`"${mark}`);
  return start + rest.map((piece) => piece.replace('"', '')).join('');
}
