/** What an event has beside its data. */
export interface EventLabels {
  readonly id?: string | number | bigint | undefined;
  readonly name?: string | undefined;
}

/** Clients ignore a comment, so it can be sent just to have bytes on the wire. */
export const EMPTY_COMMENT = ':\n\n';

export function formatEvent(data: string, { id, name }: EventLabels = {}): string {
  const idLine = id === undefined ? '' : `id: ${escapeLabel(id)}\n`;
  const nameLine = name === undefined ? '' : `event: ${escapeLabel(name)}\n`;
  const dataLines = data.split(/\r\n?|\n/).join('\ndata: ');
  return `${idLine}${nameLine}data: ${dataLines}\n\n`;
}

/** A line break would start another field, and a NUL makes a client ignore the id. */
function escapeLabel(label: string | number | bigint): string {
  return String(label).replace(/[\r\n\0]/g, encodeURIComponent);
}

/**
 * Yields each item as `{ value }`, and `undefined` as a heartbeat whenever no item has come for
 * `interval` milliseconds. An interval of 0 gives no heartbeats.
 */
export async function* withHeartbeats<T>(
  items: AsyncIterable<T>,
  interval: number,
): AsyncGenerator<{ value: T } | undefined> {
  const iterator = items[Symbol.asyncIterator]();
  // Ends the current wait. Both the timer and the next item call it.
  let wake = (): void => undefined;
  const timer = interval > 0 ? setInterval(() => wake(), interval).unref() : undefined;

  try {
    for (;;) {
      const pending = { result: iterator.next(), isSettled: false };
      const onSettled = (): void => {
        pending.isSettled = true;
        wake();
      };
      // Not a Promise.race for each heartbeat: a promise keeps all of its listeners for as long as
      // it is pending, so an idle stream would leak them.
      pending.result.then(onSettled, onSettled);
      timer?.refresh();

      while (!pending.isSettled) {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
        if (!pending.isSettled) yield undefined;
      }

      const result = await pending.result;
      if (result.done) return;
      yield result;
    }
  } finally {
    clearInterval(timer);
    // Not awaited: the source may be waiting for its next item.
    iterator.return?.().then(undefined, () => undefined);
  }
}
