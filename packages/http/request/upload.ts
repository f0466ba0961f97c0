import { LimitError, ReadError } from '#core';
import type { PartChunk } from './multipart';
import type { PartHead } from './part-head';
import type { Part } from './part-reader';

/** A multipart body, as far as it is read before the handler is called. */
export interface Upload {
  readonly parts: readonly Part[];
  readonly streamedPart?: StreamedPart;
}

/** The last part of an upload, which is handed on while it still arrives. */
export interface StreamedPart {
  readonly head: PartHead;
  readonly chunks: AsyncIterable<Uint8Array>;
}

/** A part that a route declares. */
export interface ExpectedPart {
  readonly name: string;
  /** Whether its type is a `streamOf`. */
  readonly isStreamed: boolean;
  /** Whether more than one part may have the name. */
  readonly isRepeatable: boolean;
}

/**
 * Buffers an upload's parts, at most `maxBytes` in all, until it ends or a part can be streamed.
 *
 * Streaming starts at once if none of the route's other parts can still follow. Otherwise that part
 * is buffered too for as long as it fits, so that a small upload may have its parts in any order.
 */
export async function bufferUpload(
  partChunks: AsyncIterator<PartChunk>,
  expectedParts: readonly ExpectedPart[],
  maxBytes: number,
): Promise<Upload> {
  const chunksByPart = new Map<PartHead, Uint8Array[]>();
  let bufferedBytes = 0;

  // One more of a repeatable part can always follow.
  const hasArrived = ({ name, isRepeatable }: ExpectedPart): boolean =>
    !isRepeatable && [...chunksByPart.keys()].some((head) => head.name === name);

  // `for await` would close the iterator on return, but a streamed part goes on reading from it.
  for (let next = await partChunks.next(); !next.done; next = await partChunks.next()) {
    const { head, bytes } = next.value;
    const chunks = chunksByPart.get(head) ?? [];
    chunks.push(bytes);
    chunksByPart.set(head, chunks);
    bufferedBytes += bytes.length;

    const isOverLimit = bufferedBytes > maxBytes;
    const canStream =
      bytes.length > 0 &&
      expectedParts.some(({ name, isStreamed }) => isStreamed && name === head.name);

    if (canStream && (isOverLimit || expectedParts.every(hasArrived))) {
      chunksByPart.delete(head);
      const streamedPart = { head, chunks: streamPart(head, chunks, partChunks, expectedParts) };
      return { parts: toParts(chunksByPart), streamedPart };
    }
    if (isOverLimit) throw new LimitError('body', maxBytes);
  }

  return { parts: toParts(chunksByPart) };
}

function toParts(chunksByPart: ReadonlyMap<PartHead, Uint8Array[]>): Part[] {
  return Array.from(chunksByPart, ([head, chunks]) => ({ ...head, bytes: Buffer.concat(chunks) }));
}

/**
 * Yields a part's buffered chunks, and then those that are still to come. It ends only when the
 * whole upload has, so that an upload that is cut off never looks complete.
 */
async function* streamPart(
  head: PartHead,
  bufferedChunks: Uint8Array[],
  partChunks: AsyncIterator<PartChunk>,
  expectedParts: readonly ExpectedPart[],
): AsyncGenerator<Uint8Array> {
  try {
    // Each chunk is taken out of the list, so that its memory is freed once it has been read.
    while (bufferedChunks.length > 0) yield bufferedChunks.shift() as Uint8Array;

    for (let next = await partChunks.next(); !next.done; next = await partChunks.next()) {
      const chunk = next.value;
      if (chunk.head === head) yield chunk.bytes;
      else refuseLatePart(chunk, expectedParts);
    }
  } finally {
    await partChunks.return?.();
  }
}

/** A part after the streamed one can't reach the handler. An empty or undeclared one is ignored. */
function refuseLatePart({ head, bytes }: PartChunk, expectedParts: readonly ExpectedPart[]): void {
  const isExpected = expectedParts.some(({ name }) => name === head.name);
  if (bytes.length > 0 && isExpected) {
    throw new ReadError(
      `The part "${head.name}" comes after this one, which is read as it arrives. ` +
        'Send this one last, and once.',
    );
  }
}
