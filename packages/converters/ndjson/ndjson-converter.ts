import { LimitError, type BodyType, type InputMessage, type MessageConverter } from '#core/public';
import { declareReaders } from '#internal';
import { bindJson, parseJson, type JsonText } from '../json/parse-json';
import { bindItems } from '../shared/bind-items';
import { ItemCounter } from '../shared/item-counter';
import { jsonSourceFinder } from '../shared/json-source';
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
    const items = new ItemCounter(input.limits);
    const lines: number[] = [];
    let text = '';
    let numbers: ReturnType<typeof jsonSourceFinder> | undefined;
    const list = bindItems(type, {
      limits: input.limits,
      locate: ([index]) => ({ line: lines[index as number] }),
      jsonText: ([, ...path]) => (numbers ??= jsonSourceFinder(text))(path),
    });
    for await (const batch of this.#lines(input)) {
      for (const json of batch) {
        text = json.text;
        numbers = undefined;
        lines.push(json.line);
        items.add(1, json.line);
        items.addJson(text, json.line);
        if (!list.add(parseJson(json, input.limits))) return list.finish();
      }
    }
    return list.finish();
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
    for await (const item of items)
      yield `${JSON.stringify((type.item as BodyType).toPlain(item))}\n`;
  }

  /** The lines that are not blank, a chunk's worth at a time. */
  async *#lines(input: InputMessage): AsyncGenerator<Iterable<JsonText>> {
    const { record } = input.limits;
    let pending = '';
    let line = 1;
    let position = 0;
    function* split(chunk: string): Generator<JsonText> {
      let start = 0;
      for (
        let end = chunk.indexOf('\n');
        end >= 0;
        start = end + 1, end = chunk.indexOf('\n', start)
      ) {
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

declareReaders(NdjsonConverter, 'validated');
