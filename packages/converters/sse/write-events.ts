/** What an event has beside its data. */
export interface EventLabels {
  readonly id?: string | number | bigint | undefined;
  readonly name?: string | undefined;
}

export const COMMENT = ':\n\n';

export function formatEvent(data: string, { id, name }: EventLabels = {}): string {
  const labels =
    (id === undefined ? '' : `id: ${oneLine(id)}\n`) + (name === undefined ? '' : `event: ${oneLine(name)}\n`);
  return `${labels}data: ${data.split(/\r\n?|\n/).join('\ndata: ')}\n\n`;
}

/** A line break would start a field of its own, and a NUL voids an id. */
function oneLine(label: string | number | bigint): string {
  return String(label).replace(/[\r\n\0]/g, encodeURIComponent);
}

/** The items as they come, and `undefined` for each `pause` milliseconds in which none does. */
export async function* withPauses<T>(items: AsyncIterable<T>, pause: number): AsyncGenerator<{ value: T } | undefined> {
  const iterator = items[Symbol.asyncIterator]();
  let pending: Promise<IteratorResult<T>> | undefined;
  try {
    for (;;) {
      const next = await orNothing((pending ??= iterator.next()), pause);
      if (next?.done) return;
      if (next) pending = undefined;
      yield next;
    }
  } finally {
    // Not awaited: the source may be waiting for its next item.
    iterator.return?.().then(undefined, () => undefined);
  }
}

function orNothing<T>(promise: Promise<T>, milliseconds: number): Promise<T | undefined> {
  if (milliseconds === 0) return promise;
  return new Promise((resolve, reject) => {
    const timer = setTimeout(resolve, milliseconds, undefined).unref();
    void promise.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
