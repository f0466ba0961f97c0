import type { Exchange } from '../exchange/exchange';

export type Chunk = string | Uint8Array;

/** A client's progress shows only when a write is complete, so no write is much longer than this. */
const MAX_SLICE_LENGTH = 64 * 1024;

/** Breaks the connection of a client that has read nothing for `timeoutMs`, while a write waits. */
export class StallGuard {
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly exchange: Exchange,
    private readonly timeoutMs: number,
  ) {}

  startWaiting(): void {
    this.timer ??= setTimeout(() => this.exchange.breakConnection(), this.timeoutMs);
  }

  stopWaiting(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }
}

/** Cuts up long chunks, so that a client that reads one slowly isn't taken for stalled. */
export async function* splitLongChunks(chunks: AsyncIterable<Chunk>): AsyncGenerator<Chunk> {
  for await (const chunk of chunks) {
    let rest = chunk;
    while (rest.length > MAX_SLICE_LENGTH) {
      const end = sliceEndIn(rest);
      yield slice(rest, 0, end);
      rest = slice(rest, end);
    }
    yield rest;
  }
}

/** Each slice is encoded by itself, so a surrogate pair must stay together. */
function sliceEndIn(chunk: Chunk): number {
  const last = typeof chunk === 'string' ? (chunk.codePointAt(MAX_SLICE_LENGTH - 1) ?? 0) : 0;
  return last > 0xffff ? MAX_SLICE_LENGTH + 1 : MAX_SLICE_LENGTH;
}

function slice(chunk: Chunk, start: number, end?: number): Chunk {
  return typeof chunk === 'string' ? chunk.slice(start, end) : chunk.subarray(start, end);
}
