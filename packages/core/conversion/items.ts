export function isAsyncIterable(value: unknown): value is AsyncIterable<unknown> {
  return typeof value === 'object' && value !== null && Symbol.asyncIterator in value;
}

// eslint-disable-next-line @typescript-eslint/require-await -- the point is to make it asynchronous
export async function* iterate<T>(items: Iterable<T>): AsyncGenerator<T> {
  for (const item of items) yield item;
}

export async function collect<T>(items: AsyncIterable<T>, list: T[] = []): Promise<T[]> {
  for await (const item of items) list.push(item);
  return list;
}

/** A body can be read once. A second loop over it would find nothing, and so pass for an empty list. */
export function onlyOnce<T>(items: AsyncGenerator<T>): AsyncIterableIterator<T> {
  let over = false;
  const end = (error: unknown): never => {
    over = true;
    throw error;
  };
  const note = (result: IteratorResult<T>): IteratorResult<T> => {
    over ||= result.done === true;
    return result;
  };
  const iterator: AsyncIterableIterator<T> = {
    [Symbol.asyncIterator]() {
      if (over)
        throw new TypeError(
          'The streamed body has already been read. Loop over it once, or declare it as a list.',
        );
      return iterator;
    },
    next: () => items.next().then(note, end),
    return: (value) => items.return(value).then(note, end),
  };
  return iterator;
}
