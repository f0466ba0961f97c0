import { LimitError, ReadError } from '#core';
import type { PartChunk } from '../http/multipart';
import type { PartHead } from '../http/part-head';
import type { Part } from './part-reader';

/** The last part of an upload, which is handed on while it still arrives. */
export interface StreamedPart {
  readonly head: PartHead;
  readonly chunks: AsyncIterable<Uint8Array>;
}

/** What a route expects of an upload. */
export interface Expected {
  readonly name: string;
  readonly streams: boolean;
  readonly takesSeveral: boolean;
}

/**
 * Gathers an upload's parts under the `body` limit, up to one that can be streamed. That starts at once if no other part
 * of the route's can follow it. Otherwise it is gathered too for as long as it fits, so that a small upload may have its
 * parts in any order.
 */
export async function gatherUpload(
  pieces: AsyncIterator<PartChunk>,
  expected: readonly Expected[],
  limit: number,
): Promise<{ parts: Part[]; streamed?: StreamedPart }> {
  const gathered = new Map<PartHead, Uint8Array[]>();
  const parts = (): Part[] =>
    Array.from(gathered, ([head, chunks]) => ({ ...head, bytes: Buffer.concat(chunks) }));
  const hasCome = ({ name, takesSeveral }: Expected): boolean =>
    !takesSeveral && [...gathered.keys()].some((head) => head.name === name);
  let size = 0;
  for (let next = await pieces.next(); !next.done; next = await pieces.next()) {
    const { head, bytes } = next.value;
    const chunks = gathered.get(head) ?? [];
    chunks.push(bytes);
    gathered.set(head, chunks);
    size += bytes.length;
    const canStream =
      bytes.length > 0 && expected.some(({ name, streams }) => streams && name === head.name);
    if (canStream && (size > limit || expected.every(hasCome))) {
      gathered.delete(head);
      return { parts: parts(), streamed: { head, chunks: restOf(head, chunks, pieces, expected) } };
    }
    if (size > limit) throw new LimitError('body', limit);
  }
  return { parts: parts() };
}

/** It ends only when the whole upload has, so that one that is cut off never looks complete. */
async function* restOf(
  head: PartHead,
  start: Uint8Array[],
  pieces: AsyncIterator<PartChunk>,
  expected: readonly Expected[],
): AsyncGenerator<Uint8Array> {
  try {
    for (let chunk = start.shift(); chunk; chunk = start.shift()) yield chunk;
    for (let next = await pieces.next(); !next.done; next = await pieces.next()) {
      const piece = next.value;
      if (piece.head === head) yield piece.bytes;
      else if (piece.bytes.length > 0 && expected.some(({ name }) => name === piece.head.name)) {
        throw new ReadError(
          `The part "${piece.head.name}" comes after this one, which is read as it arrives. Send this one last, and once.`,
        );
      }
    }
  } finally {
    await pieces.return?.();
  }
}
