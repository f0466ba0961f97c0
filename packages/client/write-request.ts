import { Readable } from 'node:stream';
import { types } from 'node:util';
import { createCodec, type CodecOptions, type Content, type TypeRef } from '#conversion';
import { isAsyncIterable } from './read-response';

const BYTES = 'application/octet-stream';

/** The part of a `fetch` call that sends a body. Sets the Content-Type in `headers`, where a preference for it may stand. */
export async function writeBody(
  given: unknown,
  type: TypeRef | undefined,
  headers: Headers,
  options: CodecOptions,
): Promise<RequestInit> {
  if (isForm(given)) return { body: given };
  const mediaType = headers.get('content-type') ?? undefined;
  const isUntyped = type === undefined || type === Object;
  if (
    (isUntyped || type === Uint8Array) &&
    (given instanceof Blob || types.isArrayBuffer(given) || types.isDataView(given))
  ) {
    headers.set('content-type', mediaType ?? ((given instanceof Blob && given.type) || BYTES));
    return { body: given };
  }
  const { body, isBytes } = isUntyped ? await identify(given) : { body: given, isBytes: false };
  const declared = isBytes ? Uint8Array : (type ?? (isAsyncIterable(body) ? [Object] : Object));
  const { content, contentType } = await createCodec<TypeRef>(declared, {
    ...options,
    direction: 'request',
  }).write(body, mediaType);
  headers.set('content-type', contentType);
  return toFetchBody(content);
}

/** `fetch` labels these by itself. */
export function isForm(body: unknown): body is FormData | URLSearchParams {
  return body instanceof FormData || body instanceof URLSearchParams;
}

/** Only its first item tells a stream of bytes from a list. */
async function identify(body: unknown): Promise<{ body: unknown; isBytes: boolean }> {
  if (body instanceof Readable && !body.readableObjectMode) return { body, isBytes: true };
  if (!isAsyncIterable(body)) return { body, isBytes: types.isUint8Array(body) };
  const iterator = body[Symbol.asyncIterator]();
  const first = await iterator.next();
  async function* again(): AsyncGenerator {
    try {
      for (let next = first; !next.done; next = await iterator.next()) yield next.value;
    } finally {
      await iterator.return?.();
    }
  }
  return { body: again(), isBytes: types.isUint8Array(first.value) };
}

function toFetchBody(content: Content): RequestInit {
  if (typeof content === 'string' || ArrayBuffer.isView(content)) return { body: content };
  async function* bytes(pieces: AsyncIterable<string | Uint8Array>): AsyncGenerator<Uint8Array> {
    for await (const piece of pieces) yield typeof piece === 'string' ? Buffer.from(piece) : piece;
  }
  // To be able to follow a redirect, fetch would keep a copy of the whole stream.
  return { body: bytes(content), duplex: 'half', redirect: 'error', window: null };
}
