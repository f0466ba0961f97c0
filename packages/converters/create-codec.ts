import {
  contentTypeOf,
  formatMediaType,
  isAsyncIterable,
  isTextual,
  mergeLimits,
  ReaderSelector,
  Registry,
  emitWarnings,
  warnOnce,
  type ResolvedType,
  type Content,
  type Direction,
  type Limits,
  type OutputMessage,
  type TypeRef,
  type ValueOf,
  type WritableAs,
} from '#core';
import { typesWithin } from '#internal';
import { convertersOf, type ConverterOptions } from './default-converters';

/** What `createCodec` takes. */
export interface CodecOptions extends ConverterOptions {
  /** Which fields count: a request has no `readOnly` ones, a response no `writeOnly` ones. Default `request`. */
  readonly direction?: Direction;
  readonly limits?: Partial<Limits>;
}

/** Reads and writes one type with the converters, outside any route. */
export interface Codec<T, Writable = T> {
  /** The media types that it offers, the default first. */
  readonly mediaTypes: readonly string[];
  /** Throws an `HttpError` for content that a route would refuse. `contentEncoding` is such as `gzip`. */
  read(content: Content, contentType: string, contentEncoding?: string): Promise<T>;
  /** By default in the first of `mediaTypes`. The content is an `AsyncIterable` if the value is. */
  write(value: Writable, mediaType?: string): Promise<{ content: Content; contentType: string }>;
}

/**
 * The converters without a server: for files, queues, and tests of a converter.
 *
 * @example const books = await createCodec([Book]).read(await readFile('books.csv'), 'text/csv');
 */
export function createCodec<const R extends TypeRef>(
  type: R,
  options?: CodecOptions,
): Codec<ValueOf<R>, WritableAs<R>>;
export function createCodec(type: TypeRef, options: CodecOptions = {}): Codec<unknown> {
  const { direction = 'request' } = options;
  if (!['request', 'response'].includes(direction))
    throw new RangeError("direction is 'request' or 'response'.");
  const registry = new Registry(convertersOf(options));
  const limits = mergeLimits(options.limits);
  const readers = new ReaderSelector(registry.readers(type, direction, limits));
  const writers = registry.writers(type, direction);
  for (const each of new Set(writers.map((writer) => writer.type)))
    emitWarnings(each, `The codec for ${each.name}`);
  return {
    mediaTypes: writers.map((writer) => formatMediaType(writer.mediaType)),

    async read(content, contentType, contentEncoding): Promise<unknown> {
      // The caller names the media type, as a route's `consumes` would.
      const named = /^[\w.+-]+\/[\w.+-]+\s*(?:;|$)/.test(contentType)
        ? registry.readers(type, direction, limits, [contentType])
        : [];
      const chosen = new ReaderSelector(named).find(contentType) ?? readers.choose(contentType);
      // A string is text already, whatever the label says of the bytes that it came from.
      const { essence, parameters } = chosen.contentType;
      const label =
        typeof content === 'string'
          ? { essence, parameters: { ...parameters, charset: 'utf-8' } }
          : chosen.contentType;
      return chosen.reader.read(label, { chunks: toChunks(content), contentEncoding });
    },

    async write(value, mediaType): Promise<{ content: Content; contentType: string }> {
      const [writer] =
        mediaType === undefined ? writers : registry.writers(type, direction, [mediaType]);
      if (!writer) throw new Error(`No converter writes this type as ${mediaType ?? 'anything'}.`);
      if (options.direction === undefined) warnOfSecrets(writer.type);
      const { essence, parameters } = writer.mediaType;
      const request = { method: 'GET', query: new URLSearchParams(), url: '', baseUrl: '' };
      const output: OutputMessage = {
        ...request,
        mediaType: essence,
        parameters: { ...parameters },
        headers: {},
        limits,
      };
      const content = await writer.write(value, output);
      return {
        content,
        contentType: contentTypeOf(
          output,
          typeof content === 'string' || (isAsyncIterable(content) && isTextual(essence)),
        ),
      };
    },
  };
}

/** By default a codec writes a request, which has the write-only fields. */
function warnOfSecrets(type: ResolvedType): void {
  const holder = type.redactor && typesWithin(type).find((part) => part.hasSecrets);
  if (!holder) return;
  const remedy =
    "Give createCodec the direction 'response' to leave them out, or 'request' if you mean to send them.";
  warnOnce(
    holder.description,
    `The codec for ${type.name} writes the writeOnly fields of ${holder.name}. ${remedy}`,
  );
}

async function* toChunks(content: Content): AsyncGenerator<Uint8Array> {
  for await (const piece of isAsyncIterable(content) ? content : [content])
    yield typeof piece === 'string' ? Buffer.from(piece) : piece;
}
