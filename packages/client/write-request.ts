import { Readable } from 'node:stream';
import { types } from 'node:util';
import { createCodec, type CodecOptions, type Content, type TypeRef } from '#conversion';
import { isAsyncIterable } from '#internal';

const OCTET_STREAM = 'application/octet-stream';

/** A body, and the type to write it as. */
interface TypedBody {
  readonly value: unknown;
  readonly type: TypeRef;
}

/**
 * Writes a request's body, and returns the options with which `fetch` sends it.
 *
 * @param headers A Content-Type in them chooses the format. They get the Content-Type that results.
 */
export async function writeBody(
  body: unknown,
  declaredType: TypeRef | undefined,
  headers: Headers,
  options: CodecOptions,
): Promise<RequestInit> {
  if (isForm(body)) return { body };

  const requestedType = headers.get('content-type') ?? undefined;
  const isUntyped = declaredType === undefined || declaredType === Object;
  const mayBeBytes = isUntyped || declaredType === Uint8Array;
  if (mayBeBytes && isBlobOrBuffer(body)) {
    headers.set('content-type', requestedType ?? defaultMediaTypeOf(body));
    return { body };
  }

  const { value, type } = isUntyped
    ? await inferType(body, declaredType)
    : { value: body, type: declaredType };
  const codec = createCodec<TypeRef>(type, { ...options, direction: 'request' });
  const { content, contentType } = await codec.write(value, requestedType);
  headers.set('content-type', contentType);
  return toFetchOptions(content);
}

/** Whether a body is a form, which `fetch` encodes and gives a Content-Type by itself. */
export function isForm(body: unknown): body is FormData | URLSearchParams {
  return body instanceof FormData || body instanceof URLSearchParams;
}

/** Whether a body is bytes that `fetch` can send with no converter. */
function isBlobOrBuffer(body: unknown): body is Blob | ArrayBuffer | DataView {
  return body instanceof Blob || types.isArrayBuffer(body) || types.isDataView(body);
}

function defaultMediaTypeOf(bytes: Blob | ArrayBuffer | DataView): string {
  return bytes instanceof Blob && bytes.type ? bytes.type : OCTET_STREAM;
}

/**
 * Finds out whether a body with no specific type is bytes, a streamed list or another value.
 *
 * @param declaredType Either `Object` or undefined.
 */
async function inferType(body: unknown, declaredType: TypeRef | undefined): Promise<TypedBody> {
  const isByteStream = body instanceof Readable && !body.readableObjectMode;
  if (isByteStream || types.isUint8Array(body)) return { value: body, type: Uint8Array };
  if (!isAsyncIterable(body)) return { value: body, type: Object };

  // Only the first item shows whether any other iterable is a stream of bytes or a list.
  const iterator = body[Symbol.asyncIterator]();
  const first = await iterator.next();
  const value = resumeIteration(first, iterator);
  if (types.isUint8Array(first.value)) return { value, type: Uint8Array };
  return { value, type: declaredType ?? [Object] };
}

/** All the items of an iterator whose first result has been read already. */
async function* resumeIteration(
  first: IteratorResult<unknown>,
  iterator: AsyncIterator<unknown>,
): AsyncGenerator {
  try {
    for (let result = first; !result.done; result = await iterator.next()) yield result.value;
  } finally {
    await iterator.return?.();
  }
}

function toFetchOptions(content: Content): RequestInit {
  if (typeof content === 'string' || ArrayBuffer.isView(content)) return { body: content };

  // Unless `redirect` and `window` are set so, `fetch` keeps a copy of the whole stream, in order
  // to be able to follow a redirect.
  return { body: encodeChunks(content), duplex: 'half', redirect: 'error', window: null };
}

async function* encodeChunks(
  chunks: AsyncIterable<string | Uint8Array>,
): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) yield typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
}
