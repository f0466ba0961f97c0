/** What an event has beside its data. */
export interface EventLabels {
  readonly id?: string | number | bigint | undefined;
  readonly name?: string | undefined;
}

export const COMMENT = ':\n\n';

export function formatEvent(data: string, { id, name }: EventLabels = {}): string {
  const labels =
    (id === undefined ? '' : `id: ${oneLine(id)}\n`) +
    (name === undefined ? '' : `event: ${oneLine(name)}\n`);
  return `${labels}data: ${data.split(/\r\n?|\n/).join('\ndata: ')}\n\n`;
}

/** A line break would start a field of its own, and a NUL voids an id. */
function oneLine(label: string | number | bigint): string {
  return String(label).replace(/[\r\n\0]/g, encodeURIComponent);
}

/** The items as they come, and `undefined` for each `pause` milliseconds in which none does. */
export async function* withPauses<T>(
  items: AsyncIterable<T>,
  pause: number,
): AsyncGenerator<{ value: T } | undefined> {
  const iterator = items[Symbol.asyncIterator]();
  let wake = (): void => undefined;
  const timer = pause > 0 ? setInterval(() => wake(), pause).unref() : undefined;
  try {
    for (;;) {
      const step = { next: iterator.next(), isSettled: false };
      const settle = (): void => {
        step.isSettled = true;
        wake();
      };
      // Only once, since a promise keeps each of its listeners for as long as it is pending.
      step.next.then(settle, settle);
      timer?.refresh();
      while (!step.isSettled) {
        await new Promise<void>((resolve) => (wake = resolve));
        if (!step.isSettled) yield undefined;
      }
      const next = await step.next;
      if (next.done) return;
      yield next;
    }
  } finally {
    clearInterval(timer);
    // Not awaited: the source may be waiting for its next item.
    iterator.return?.().then(undefined, () => undefined);
  }
}
