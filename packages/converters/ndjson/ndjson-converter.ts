import type { BodyType, InputMessage, MessageConverter } from '#core/public';
import { declareReaders } from '#internal';
import { DataRecords } from '../imports/data-records';
import { READ_RECORDS, type ImportContext, type RecordBatches } from '../imports/source';
import { bindJson, parseItem, parseJson, type JsonText } from '../json/parse-json';
import { bindItems } from '../shared/bind-items';
import { ItemCounter } from '../shared/item-counter';
import { jsonSourceFinder } from '../shared/json-source';
import { checkReadingOptions, type CharsetOptions } from '../shared/reading-options';
import { LineSplitter } from './line-splitter';

/**
 * Reads and writes lists as `application/x-ndjson`: a JSON value on each line. It also reads
 * `application/jsonl`. It is built in, so pass one only to set its option.
 *
 * @example
 * const ndjson = new NdjsonConverter({ fallbackCharset: 'windows-1252' });
 * createApp({ controllers, converters: [ndjson] });
 * @see `docs/json.md`
 */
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
    const counter = new ItemCounter(input.limits);
    const lineNumbers: number[] = [];
    // The line being bound, and the finder of its numbers' digits, which is made on demand.
    let currentText = '';
    let findSource: ReturnType<typeof jsonSourceFinder> | undefined;

    const list = bindItems(type, {
      limits: input.limits,
      locate: ([index]) => ({ line: lineNumbers[index as number] }),
      jsonText: ([, ...pathInItem]) => {
        findSource ??= jsonSourceFinder(currentText);
        return findSource(pathInItem);
      },
    });

    for await (const batch of this.#readLines(input)) {
      for (const json of batch) {
        currentText = json.text;
        findSource = undefined;
        lineNumbers.push(json.line);

        counter.add(1, json.line);
        counter.addJson(json.text, json.line);

        const wantsMore = list.add(parseJson(json, input.limits));
        if (!wantsMore) return list.finish();
      }
    }
    return list.finish();
  }

  write(value: unknown, type: BodyType): string {
    const items = type.toPlain(value) as unknown[];
    return items.map(formatLine).join('');
  }

  async *readItems(input: InputMessage, type: BodyType): AsyncIterable<unknown> {
    let index = 0;
    for await (const batch of this.#readLines(input)) {
      for (const json of batch) {
        yield bindJson(json, type.item as BodyType, input.limits, index);
        index++;
      }
    }
  }

  /** @internal */
  [READ_RECORDS](input: InputMessage, _type: BodyType, context: ImportContext): RecordBatches {
    const lines = this.#readLines(input);
    return new DataRecords(context).bindAll(lines, (json) => parseItem(json, input.limits));
  }

  async *writeItems(items: AsyncIterable<unknown>, type: BodyType): AsyncIterable<string> {
    const itemType = type.item as BodyType;
    for await (const item of items) yield formatLine(itemType.toPlain(item));
  }

  /** The lines that are not blank, in a batch for each chunk, which saves an `await` per line. */
  async *#readLines(input: InputMessage): AsyncGenerator<Iterable<JsonText>> {
    const splitter = new LineSplitter(input.limits.record);
    for await (const chunk of input.textChunks(this.#options)) yield splitter.push(chunk);
    yield splitter.end();
  }
}

declareReaders(NdjsonConverter, 'validated');

function formatLine(plain: unknown): string {
  return `${JSON.stringify(plain)}\n`;
}
