import { createCodec, HttpError, type CodecOptions, type Content, type TypeRef } from 'conneg';

export const latin1 = (text: string) => Buffer.from(text, 'latin1');

export async function* chunked<T>(pieces: Iterable<T>) {
  yield* pieces;
}

export async function gather(items: any): Promise<any[]> {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

/** A stream's items come as an array. */
export async function read(
  type: TypeRef,
  contentType: string,
  content: Content,
  options?: CodecOptions,
): Promise<any> {
  const value: any = await createCodec(type as any, options).read(content, contentType);
  return value?.[Symbol.asyncIterator] ? gather(value) : value;
}

export async function write(
  type: TypeRef,
  mediaType: string,
  value: unknown,
  options?: CodecOptions,
): Promise<string> {
  const { content } = await createCodec(type as any, options).write(value as never, mediaType);
  return typeof content === 'string' ? content : (await gather(content)).join('');
}

export async function writeBytes(
  type: TypeRef,
  mediaType: string,
  value: unknown,
  options?: CodecOptions,
): Promise<Buffer> {
  const { content } = await createCodec(type as any, options).write(value as never, mediaType);
  const pieces =
    typeof content === 'string' || ArrayBuffer.isView(content) ? [content] : await gather(content);
  return Buffer.concat(pieces.map((piece) => Buffer.from(piece)));
}

/** The error with which something is refused. */
export async function refusal(attempt: Promise<unknown> | (() => unknown)): Promise<HttpError> {
  let value;
  try {
    value = await (typeof attempt === 'function' ? attempt() : attempt);
  } catch (error) {
    if (error instanceof HttpError) return error;
    throw error;
  }
  throw new Error(`Expected a refusal, but got ${JSON.stringify(value)}`);
}
