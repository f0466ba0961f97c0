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
