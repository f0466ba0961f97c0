/**
 * Looks at the start of a stream without consuming it. `head` has at least `length` bytes, unless
 * the stream is shorter. `chunks` is the whole stream, `head` included.
 */
export async function peek(
  source: AsyncIterable<Uint8Array>,
  length: number,
): Promise<{ head: Uint8Array; chunks: AsyncIterable<Uint8Array> }> {
  const iterator = source[Symbol.asyncIterator]();
  let head: Uint8Array = new Uint8Array(0);
  let hasEnded = false;

  while (head.length < length) {
    const next = await iterator.next();
    if (next.done) {
      hasEnded = true;
      break;
    }
    head = head.length === 0 ? next.value : Buffer.concat([head, next.value]);
  }

  async function* replay(): AsyncGenerator<Uint8Array> {
    const rest = { [Symbol.asyncIterator]: () => iterator };
    try {
      if (head.length > 0) yield head;
      if (!hasEnded) yield* rest;
    } finally {
      await iterator.return?.();
    }
  }

  return { head, chunks: replay() };
}
