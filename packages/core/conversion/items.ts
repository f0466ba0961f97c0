// eslint-disable-next-line @typescript-eslint/require-await -- the point is to make it asynchronous
export async function* toAsyncIterable<T>(items: Iterable<T>): AsyncGenerator<T> {
  for (const item of items) yield item;
}

/** Appends all the items to `list`, and returns it. */
export async function collect<T>(items: AsyncIterable<T>, list: T[] = []): Promise<T[]> {
  for await (const item of items) list.push(item);
  return list;
}

/**
 * Makes a second loop over a streamed body throw. A finished generator yields nothing, so the body
 * would otherwise pass for an empty list.
 */
export function onlyOnce<T>(items: AsyncGenerator<T>): AsyncIterableIterator<T> {
  let isFinished = false;

  const onResult = (result: IteratorResult<T>): IteratorResult<T> => {
    if (result.done === true) isFinished = true;
    return result;
  };
  const onError = (error: unknown): never => {
    isFinished = true;
    throw error;
  };

  const iterator: AsyncIterableIterator<T> = {
    [Symbol.asyncIterator]() {
      if (isFinished) {
        throw new TypeError(
          'The streamed body has already been read. Loop over it once, or declare it as a list.',
        );
      }
      return iterator;
    },
    next: () => items.next().then(onResult, onError),
    return: (value) => items.return(value).then(onResult, onError),
  };
  return iterator;
}
