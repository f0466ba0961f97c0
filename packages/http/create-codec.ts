import { EventEmitter } from 'node:events';
import { IncomingMessage } from 'node:http';
import { types } from 'node:util';
import { convertersOf, type ConverterOptions } from '#converters';
import {
  contentTypeOf,
  formatMediaType,
  HttpError,
  isTextual,
  mergeLimits,
  ReaderSelector,
  Registry,
  emitWarnings,
  warnOnce,
  WriterSelector,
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
import { clip, isAsyncIterable, typesWithin } from '#internal';
import { IncomingBody } from './node/incoming-body';

/** A well-formed media type that is no range, with or without parameters. */
const CONCRETE_MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+\s*(?:;|$)/;

/** A list of media types, or one with a weight, as only an Accept header has. */
const ACCEPT_SYNTAX = /,|;\s*q=/i;

/** What a codec reads. Node's streams and requests are `AsyncIterable`s, and `null` is no bytes. */
type Source = Content | ArrayBuffer | Blob | { getReader(): unknown } | null;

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
  /** Throws an `HttpError` for content that a route would refuse. */
  read(content: Content, contentType: string, contentEncoding?: string): Promise<T>;
  /** Writes in `mediaType`, by default the first of `mediaTypes`. */
  write(value: Writable, mediaType?: string): Promise<{ content: Content; contentType: string }>;
}

/**
 * What `createCodec` gives. It takes more kinds of input than an app's own `Codec` has to. As an
 * interface that isn't exported, it couldn't stand in an app's declarations.
 */
type CreatedCodec<T, Writable = T> = Codec<T, Writable> & {
  /**
   * Throws an `HttpError` for content that a route would refuse. `contentEncoding` names a
   * compression, such as `gzip`. With no `contentType` it is a 415, unless a `Blob` has its own.
   */
  read(
    content: Source,
    contentType: string | null | undefined,
    contentEncoding?: string | null,
  ): Promise<T>;
  /**
   * Writes in a media type, or in the one that an Accept header prefers, by default the first of
   * `mediaTypes`. Throws a 406 if none fits. The content is an `AsyncIterable` if the value is.
   */
  write(
    value: Writable,
    accept?: string | null,
  ): Promise<{ content: Content; contentType: string }>;
};

/**
 * The converters without a server: for files, queues, and tests of a converter.
 *
 * @example
 * const codec = createCodec([Book]);
 * const books = await codec.read(await readFile('books.csv'), 'text/csv');
 * const { content } = await codec.write(books, 'application/xml');
 * @see `docs/codec.md`
 */
export function createCodec<const R extends TypeRef>(
  type: R,
  options?: CodecOptions,
): CreatedCodec<ValueOf<R>, WritableAs<R>>;
export function createCodec(type: TypeRef, options: CodecOptions = {}): CreatedCodec<unknown> {
  const { direction = 'request' } = options;
  if (!['request', 'response'].includes(direction)) {
    throw new RangeError("direction is 'request' or 'response'.");
  }

  const registry = new Registry(convertersOf(options));
  const limits = mergeLimits(options.limits);
  const defaultReaders = new ReaderSelector(registry.readers(type, direction, limits));
  const defaultWriters = registry.writers(type, direction);
  const writerSelector = new WriterSelector(defaultWriters, false);
  const mediaTypes = defaultWriters.map((writer) => formatMediaType(writer.mediaType));

  for (const writtenType of new Set(defaultWriters.map((writer) => writer.type))) {
    emitWarnings(writtenType, `The codec for ${writtenType.name}`);
  }

  /** The Content-Type acts as a route's `consumes`, so `explicitOnly` converters read too. */
  function chooseReader(contentType: string | undefined): ChosenReader {
    if (contentType === undefined) return defaultReaders.choose(contentType);

    const explicitReaders = CONCRETE_MEDIA_TYPE.test(contentType)
      ? registry.readers(type, direction, limits, [contentType])
      : [];
    const explicit = new ReaderSelector(explicitReaders).find(contentType);
    return explicit ?? defaultReaders.choose(contentType);
  }

  /** A single media type acts as a route's `produces`, so `explicitOnly` converters write too. */
  function chooseWriter(accept: string): Writer {
    const isSingle =
      CONCRETE_MEDIA_TYPE.test(accept) && !ACCEPT_SYNTAX.test(accept.replace(/"[^"]*"/g, ''));
    const [named] = isSingle ? registry.writers(type, direction, [accept]) : [];
    // Negotiation passes over what is no media type, but here `csv` is more likely a mistake.
    const isHeader = accept === '' || /[\w*]\/[\w*]/.test(accept);
    const writer = named ?? (isHeader && writerSelector.find({ accept, format: undefined }));
    if (writer) return writer;

    const offer =
      mediaTypes.length > 0 ? ` There are converters for ${mediaTypes.join(', ')}.` : '';
    const message = `No converter writes this type as ${clip(accept || 'anything', 200)}.${offer}`;
    throw new HttpError(406, message, { code: 'not-acceptable' });
  }

  return {
    mediaTypes,

    async read(
      content: Source,
      contentType?: string | null,
      contentEncoding?: string | null,
    ): Promise<unknown> {
      // A stream may fail before it is read, as for a missing file. The loop over it still throws,
      // but an error with no listener would end the process.
      if (content instanceof EventEmitter) content.on('error', () => {});

      const ownType = isBlob(content) ? content.type : undefined;
      const chosen = chooseReader(contentType || ownType || undefined);
      // `toChunks` encodes a string as UTF-8, whatever charset the text once came in.
      const mediaType =
        typeof content === 'string' ? withUtf8(chosen.contentType) : chosen.contentType;
      return chosen.reader.read(mediaType, {
        chunks: toChunks(content),
        contentEncoding: contentEncoding ?? undefined,
      });
    },

    async write(
      value: unknown,
      accept?: string | null,
    ): Promise<{ content: Content; contentType: string }> {
      const writer = chooseWriter(accept ?? '');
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

async function* toChunks(source: Source): AsyncGenerator<Uint8Array> {
  if (isServerRequest(source)) {
    yield* readRequest(source);
    return;
  }

  const content = isBlob(source) ? source.stream() : source;
  for await (const chunk of isAsyncIterable(content) ? content : [content ?? '']) {
    if (typeof chunk === 'string') yield Buffer.from(chunk);
    else yield types.isAnyArrayBuffer(chunk) ? new Uint8Array(chunk) : (chunk as Uint8Array);
  }
}

/** Any other stream is destroyed when reading stops early. A request must live to be answered. */
async function* readRequest(request: IncomingMessage): AsyncGenerator<Uint8Array> {
  const body = new IncomingBody(request, request.headers, undefined);
  try {
    yield* toChunks(body);
  } finally {
    body.release();
  }
}

/** A client's response is an `IncomingMessage` too, but has no method. */
function isServerRequest(source: Source): source is IncomingMessage {
  return source instanceof IncomingMessage && Boolean(source.method);
}

/** `instanceof` would miss one from another realm. */
function isBlob(source: Source): source is Blob {
  return /^\[object (?:Blob|File)\]$/.test(Object.prototype.toString.call(source));
}
