import { HttpError, type Codec } from '#conversion';
import { codingOf } from './strict-fetch';

export function isAsyncIterable(value: unknown): value is AsyncIterable<unknown> {
  return typeof value === 'object' && value !== null && Symbol.asyncIterator in value;
}

/** The response's body as its declared type, or undefined where there is none to read. */
export async function readBody(
  response: Response,
  reader: Codec<unknown> | undefined,
  request: string,
): Promise<unknown> {
  const bodiless =
    response.status !== 200 &&
    response.headers.get('content-length') === '0' &&
    !response.headers.has('content-type');
  if (!reader || !response.body || bodiless || response.status >= 300)
    return response.body?.cancel();
  const release = async (): Promise<void> => {
    if (!response.body?.locked) await response.body?.cancel().catch(() => undefined);
  };
  // A converter's 400 would blame the wrong side, and would pass for this service's own if a handler let it escape.
  const blame = (error: unknown): never => {
    throw error instanceof HttpError
      ? new Error(`The response to ${request} can't be read. ${error.message}`, { cause: error })
      : error;
  };
  const value = await reader
    .read(response.body, response.headers.get('content-type') ?? '', codingOf(response))
    .catch(async (error: unknown) => {
      await release();
      return blame(error);
    });
  if (!isAsyncIterable(value)) return value;
  const items = value[Symbol.asyncIterator]();
  const iterator: AsyncIterableIterator<unknown> = {
    [Symbol.asyncIterator]() {
      // It throws if the body has been read.
      value[Symbol.asyncIterator]();
      return iterator;
    },
    next: () => items.next().catch(blame),
    // Before its first item, the reader has nothing open to let go of.
    return: () =>
      Promise.resolve(items.return?.())
        .then(release)
        .then(() => ({ done: true, value: undefined })),
  };
  return iterator;
}
