import { Readable } from 'node:stream';
import { decompress, parseCodings } from '#core';

/**
 * For a host's parser that can't decompress. Gives `undefined` if there is nothing to undo, and
 * throws a 415 for an unknown coding. Destroying the result leaves the source open.
 */
export function decompressedStream(
  source: Readable,
  contentEncoding: string | undefined,
): Readable | undefined {
  const codings = parseCodings(contentEncoding);
  if (codings.length === 0) return undefined;

  const chunks: AsyncIterable<Uint8Array> = source.iterator({ destroyOnReturn: false });
  return Readable.from(codings.reduce(decompress, chunks), { objectMode: false });
}
