import { LimitError, ReadError, type BodyType, type InputMessage, type MessageConverter } from '#core/public';
import { bindJson, parseJson, type JsonText } from '../json/parse-json';
import { MOST_FAULTS } from '../shared/broken-parts';
import { jsonTexts } from '../shared/json-texts';
import { checkReadingOptions, type CharsetOptions } from '../shared/reading-options';
import { isLargerThan } from '../shared/record-size';

/** `application/x-ndjson`, for lists: a JSON value on each line. It also reads `application/jsonl`. */
export class NdjsonConverter implements MessageConverter {
  readonly mediaTypes: readonly string[] = ['application/x-ndjson'];
  readonly alsoReads: readonly string[] = ['application/ndjson', 'application/jsonl'];
  readonly #options: CharsetOptions;

  constructor(options: CharsetOptions = {}) {
    checkReadingOptions('NdjsonConverter', options, ['fallbackCharset']);
    this.#options = options;
  }

  supports(type: BodyType): boolean {
    return type.kind === 'list';
  }

  async read(input: InputMessage, type: BodyType): Promise<unknown> {
    const data: unknown[] = [];
    const lines: JsonText[] = [];
    let broken = 0;
    reading: for await (const batch of this.#lines(input)) {
      for (const json of batch) {
        const item = parseJson(json, input.limits);
        data.push(item);
        lines.push(json);
        if (item instanceof ReadError && ++broken === MOST_FAULTS) break reading;
      }
    }
    const numbers: ReturnType<typeof jsonTexts>[] = [];
    return type.fromPlain(data, {
      locate: ([index]) => ({ line: lines[index as number]?.line }),
      jsonText: ([index, ...path]) =>
        (numbers[index as number] ??= jsonTexts(lines[index as number]?.text ?? 'null'))(path),
    });
  }

  write(value: unknown, type: BodyType): string {
    return (type.toPlain(value) as unknown[]).map((item) => `${JSON.stringify(item)}\n`).join('');
  }

  async *readItems(input: InputMessage, type: BodyType): AsyncIterable<unknown> {
    let index = 0;
    for await (const batch of this.#lines(input)) {
      for (const json of batch) yield bindJson(json, type.item as BodyType, input.limits, index++);
    }
  }

  async *writeItems(items: AsyncIterable<unknown>, type: BodyType): AsyncIterable<string> {
    for await (const item of items) yield `${JSON.stringify((type.item as BodyType).toPlain(item))}\n`;
  }

  /** The lines that are not blank, a chunk's worth at a time. */
  async *#lines(input: InputMessage): AsyncGenerator<Iterable<JsonText>> {
    const { record } = input.limits;
    let pending = '';
    let line = 1;
    let position = 0;
    function* split(chunk: string): Generator<JsonText> {
      let start = 0;
      for (let end = chunk.indexOf('\n'); end >= 0; start = end + 1, end = chunk.indexOf('\n', start)) {
        const text = pending + chunk.slice(start, end);
        pending = '';
        if (isLargerThan(text, record)) throw new LimitError('record', record, line);
        if (text.trim() !== '') yield { text: text.trimEnd(), line, position };
        line++;
        position += text.length + 1;
      }
      pending += chunk.slice(start);
      if (pending.length > record) throw new LimitError('record', record, line);
    }
    for await (const chunk of input.textChunks(this.#options)) yield split(chunk);
    yield split('\n');
  }
}
