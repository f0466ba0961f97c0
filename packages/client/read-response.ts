import { HttpError, type Codec } from '#conversion';
import { canMapErrors, isAsyncIterable, MAP_ERRORS } from '#internal';
import { contentEncodingOf } from './strict-fetch';

/**
 * The response's body as its declared type, or undefined where there is none to read.
 *
 * @param codec Undefined where the request has no `responseType`.
 * @param requestName What an error message calls the request, such as `GET /books`.
 */
export async function readBody(
  response: Response,
  codec: Codec<unknown> | undefined,
  requestName: string,
): Promise<unknown> {
  const { body, headers, status } = response;
  const isEmpty =
    status !== 200 && headers.get('content-length') === '0' && !headers.has('content-type');
  if (!codec || !body || isEmpty || status >= 300) return body?.cancel();

  const value = await codec
    .read(body, headers.get('content-type') ?? '', contentEncodingOf(response))
    .catch(async (error: unknown) => {
      await cancelUnreadBody(response);
      throw toResponseError(error, requestName);
    });
  if (canMapErrors(value)) {
    value[MAP_ERRORS]((error) => toResponseError(error, requestName));
    return value;
  }
  return isAsyncIterable(value) ? wrapItems(value, response, requestName) : value;
}

/** Wraps the items of a `streamOf(T)`, to convert errors and to cancel the body on a `break`. */
function wrapItems(
  items: AsyncIterable<unknown>,
  response: Response,
  requestName: string,
): AsyncIterableIterator<unknown> {
  const iterator = items[Symbol.asyncIterator]();
  const rethrow = (error: unknown): never => {
    throw toResponseError(error, requestName);
  };

  const wrapper: AsyncIterableIterator<unknown> = {
    [Symbol.asyncIterator]() {
      // Called only for its check: it throws if the body has been read before.
      items[Symbol.asyncIterator]();
      return wrapper;
    },
    next: () => iterator.next().catch(rethrow),
    // Before the first item, the codec hasn't opened the body, so its `return` doesn't cancel it.
    return: () =>
      Promise.resolve(iterator.return?.())
        .then(() => cancelUnreadBody(response))
        .then(() => ({ done: true, value: undefined })),
  };
  return wrapper;
}

/** Frees the connection. A body that is locked is left to the reader that holds the lock. */
async function cancelUnreadBody({ body }: Response): Promise<void> {
  if (!body?.locked) await body?.cancel().catch(() => undefined);
}

/**
 * Converters report a bad body as an `HttpError`, such as a 400. For a response, that blames the
 * wrong side, and a handler that let it escape would send it on to its own client.
 */
function toResponseError(error: unknown, requestName: string): unknown {
  if (!(error instanceof HttpError)) return error;
  return new Error(`The response to ${requestName} can't be read. ${error.message}`, {
    cause: error,
  });
}
