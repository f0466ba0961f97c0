import { convertersOf, type ConverterOptions } from '#converters';
import {
  contentTypeOf,
  formatMediaType,
  isTextual,
  mergeLimits,
  ReaderSelector,
  Registry,
  emitWarnings,
  warnOnce,
  type ChosenReader,
  type ResolvedType,
  type Content,
  type Direction,
  type Limits,
  type MediaType,
  type OutputMessage,
  type TypeRef,
  type ValueOf,
  type WritableAs,
  type Writer,
} from '#core';
import { isAsyncIterable, typesWithin } from '#internal';

/** A well-formed media type that is no range, with or without parameters. */
const CONCRETE_MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+\s*(?:;|$)/;

/** What `createCodec` takes. */
export interface CodecOptions extends ConverterOptions {
  /**
   * Which fields count: a request has no `readOnly` ones, a response no `writeOnly` ones. Default
   * `request`.
   */
  readonly direction?: Direction;
  readonly limits?: Partial<Limits>;
}

/** Reads and writes one type with the converters, outside any route. */
export interface Codec<T, Writable = T> {
  /** The media types that it offers, the default first. */
  readonly mediaTypes: readonly string[];
  /**
   * Throws an `HttpError` for content that a route would refuse. `contentEncoding` names a
   * compression, such as `gzip`.
   */
  read(content: Content, contentType: string, contentEncoding?: string): Promise<T>;
  /**
   * Writes in `mediaType`, by default the first of `mediaTypes`. The content is an `AsyncIterable`
   * if the value is.
   */
  write(value: Writable, mediaType?: string): Promise<{ content: Content; contentType: string }>;
}

/**
 * The converters without a server: for files, queues, and tests of a converter.
 *
 * @example
 * const codec = createCodec([Book]);
 * const books = await codec.read(await readFile('books.csv'), 'text/csv');
 * const { content } = await codec.write(books, 'application/xml');
 * @see `docs/converters.md`
 */
export function createCodec<const R extends TypeRef>(
  type: R,
  options?: CodecOptions,
): Codec<ValueOf<R>, WritableAs<R>>;
export function createCodec(type: TypeRef, options: CodecOptions = {}): Codec<unknown> {
  const { direction = 'request' } = options;
  if (!['request', 'response'].includes(direction)) {
    throw new RangeError("direction is 'request' or 'response'.");
  }

  const registry = new Registry(convertersOf(options));
  const limits = mergeLimits(options.limits);
  const defaultReaders = new ReaderSelector(registry.readers(type, direction, limits));
  const defaultWriters = registry.writers(type, direction);

  for (const writtenType of new Set(defaultWriters.map((writer) => writer.type))) {
    emitWarnings(writtenType, `The codec for ${writtenType.name}`);
  }

  /** The Content-Type acts as a route's `consumes`, so `explicitOnly` converters read too. */
  function chooseReader(contentType: string): ChosenReader {
    const explicitReaders = CONCRETE_MEDIA_TYPE.test(contentType)
      ? registry.readers(type, direction, limits, [contentType])
      : [];
    const explicit = new ReaderSelector(explicitReaders).find(contentType);
    return explicit ?? defaultReaders.choose(contentType);
  }

  function chooseWriter(mediaType: string | undefined): Writer {
    const [writer] =
      mediaType === undefined ? defaultWriters : registry.writers(type, direction, [mediaType]);
    if (!writer) throw new Error(`No converter writes this type as ${mediaType ?? 'anything'}.`);
    return writer;
  }

  return {
    mediaTypes: defaultWriters.map((writer) => formatMediaType(writer.mediaType)),

    async read(content, contentType, contentEncoding): Promise<unknown> {
      const chosen = chooseReader(contentType);
      // `toChunks` encodes a string as UTF-8, whatever charset the text once came in.
      const mediaType =
        typeof content === 'string' ? withUtf8(chosen.contentType) : chosen.contentType;
      return chosen.reader.read(mediaType, { chunks: toChunks(content), contentEncoding });
    },

    async write(value, mediaType): Promise<{ content: Content; contentType: string }> {
      const writer = chooseWriter(mediaType);
      if (options.direction === undefined) warnOfWriteOnlyFields(writer.type);

      const output = createOutput(writer.mediaType, limits);
      const content = await writer.write(value, output);

      const isTextStream = isAsyncIterable(content) && isTextual(writer.mediaType.essence);
      const isText = typeof content === 'string' || isTextStream;
      return { content, contentType: contentTypeOf(output, isText) };
    },
  };
}

function withUtf8({ essence, parameters }: MediaType): MediaType {
  return { essence, parameters: { ...parameters, charset: 'utf-8' } };
}

/** A codec has no request, so converters see an empty GET. */
function createOutput({ essence, parameters }: MediaType, limits: Limits): OutputMessage {
  return {
    method: 'GET',
    query: new URLSearchParams(),
    url: '',
    baseUrl: '',
    mediaType: essence,
    parameters: { ...parameters },
    headers: {},
    limits,
  };
}

/** By default a codec writes a request, which includes `writeOnly` fields such as passwords. */
function warnOfWriteOnlyFields(type: ResolvedType): void {
  if (!type.redactor) return;

  const owner = typesWithin(type).find((part) => part.hasSecrets);
  if (!owner) return;

  warnOnce(
    owner.description,
    `The codec for ${type.name} writes the writeOnly fields of ${owner.name}. ` +
      "Give createCodec the direction 'response' to leave them out, " +
      "or 'request' if you mean to send them.",
  );
}

async function* toChunks(content: Content): AsyncGenerator<Uint8Array> {
  const chunks = isAsyncIterable(content) ? content : [content];
  for await (const chunk of chunks) {
    yield typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
  }
}
