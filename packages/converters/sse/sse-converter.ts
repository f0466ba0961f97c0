import type { BodyType, InputMessage, MessageConverter, OutputMessage } from '#core/public';
import { checkOptions } from '#internal';
import { CsvConverter } from '../csv/csv-converter';
import { JsonConverter } from '../json/json-converter';
import { TextConverter } from '../text/text-converter';
import { XmlConverter } from '../xml/xml-converter';
import { readEvents } from './read-events';
import { COMMENT, formatEvent, withPauses, type EventLabels } from './write-events';

/** What `SseConverter` takes. */
export interface SseOptions<T = never> {
  /** The format of each event's data: a converter, or a built-in one's media type. Default JSON. */
  readonly data?:
    MessageConverter | 'application/json' | 'application/xml' | 'text/csv' | 'text/plain';
  /** Gives an item's `id`, which a client sends back as `Last-Event-ID`, and its event's `name`. */
  readonly event?: (item: T) => EventLabels | undefined;
  /** After so many milliseconds of silence, a comment keeps proxies waiting. Default 15,000; 0 sends none. */
  readonly heartbeat?: number;
}

/**
 * Server-sent events, for a list route whose `produces` names `text/event-stream`. Each item is one event.
 *
 * @example new SseConverter({ event: (change: Change) => ({ id: change.id }) })
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- `event` may leave its item's type out
export class SseConverter<T = any> implements MessageConverter {
  readonly mediaTypes: readonly string[] = ['text/event-stream'];
  /** EventSource fetches a list that has ended again and again. */
  readonly explicitOnly: boolean = true;
  readonly #data: MessageConverter;
  readonly #event: SseOptions<T>['event'];
  readonly #heartbeat: number;

  constructor(options: SseOptions<T> = {}) {
    checkOptions('SseConverter', options, ['data', 'event', 'heartbeat']);
    const { data = 'application/json', event, heartbeat = 15_000 } = options;
    if (!(heartbeat >= 0 && heartbeat < 2 ** 31))
      throw new RangeError('heartbeat takes a number of milliseconds.');
    this.#data = converterFor(data);
    this.#event = event;
    this.#heartbeat = heartbeat;
  }

  supports({ item }: BodyType): boolean {
    return item !== undefined && this.#data.supports(item);
  }

  async *writeItems(
    items: AsyncIterable<unknown>,
    type: BodyType,
    output: OutputMessage,
  ): AsyncIterable<string> {
    const { method, limits } = output;
    const mediaType = this.#data.mediaTypes[0] as string;
    const ofEvent: OutputMessage = {
      method,
      limits,
      mediaType,
      parameters: {},
      headers: {},
      // Only on demand, since a request may name no valid host.
      get query() {
        return output.query;
      },
      get url() {
        return output.url;
      },
      get baseUrl() {
        return output.baseUrl;
      },
    };
    // Some proxies pass the headers on only with the first bytes of the body.
    yield COMMENT;
    for await (const next of withPauses(items, this.#heartbeat)) {
      if (!next) {
        yield COMMENT;
        continue;
      }
      const data = await this.#data.write?.(next.value, type.item as BodyType, ofEvent);
      if (typeof data !== 'string')
        throw new TypeError(
          `An event's data is text, which the converter for ${mediaType} doesn't give.`,
        );
      yield formatEvent(data, this.#event?.(next.value as T));
    }
  }

  async *readItems(input: InputMessage, type: BodyType): AsyncIterable<unknown> {
    const mediaType = this.#data.mediaTypes[0] as string;
    for await (const event of readEvents(input, mediaType))
      yield await this.#data.read?.(event, type.item as BodyType);
  }
}

function converterFor(data: NonNullable<SseOptions['data']>): MessageConverter {
  const builtIn = [
    new JsonConverter(),
    new XmlConverter(),
    new CsvConverter(),
    new TextConverter(),
  ];
  const converter =
    typeof data === 'string' ? builtIn.find(({ mediaTypes }) => mediaTypes[0] === data) : data;
  if (typeof converter?.write === 'function') return converter;
  throw new TypeError(
    "SseConverter's data takes a converter that writes, or the media type of JSON, XML, CSV or plain text.",
  );
}
