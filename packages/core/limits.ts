import { BYTES_PER_ITEM, overrideLimits } from '#internal';

/**
 * Bounds on what a client may send. Each can be set for the app and for a route.
 *
 * @example createApp({ controllers, limits: { body: 1024 * 1024, depth: 16 } });
 * @see `docs/limits.md`
 */
export interface Limits {
  /** Bytes in a body that is read whole, counted after decompression. Default 10 MiB. */
  readonly body: number;
  /** Bytes in a body that is read as a stream, counted after decompression. Default 1 GiB. */
  readonly stream: number;
  /**
   * Bytes in a CSV row, an NDJSON line, or an item of a streamed JSON array or XML list. Default
   * 1 MiB.
   */
  readonly record: number;
  /**
   * Objects, lists, rows or XML elements in a body that is read whole. Default a tenth of `body`,
   * and at least 1,000,000. It is always set in a converter's `input.limits`.
   */
  readonly items?: number;
  /** Levels of nesting. Default 64. */
  readonly depth: number;
  /** A table's columns, form fields or multipart parts. Default 1,000. */
  readonly fields: number;
}

export const DEFAULT_LIMITS: Required<Limits> = {
  body: 10 * 2 ** 20,
  stream: 2 ** 30,
  record: 2 ** 20,
  items: 2 ** 20,
  depth: 64,
  fields: 1000,
};

const MIN_DEFAULT_ITEMS = 1_000_000;
/** Binding recurses once for each level, so a deeper limit could overflow the call stack. */
const MAX_DEPTH = 500;

/** Merges sets of limits over the defaults. A later set, such as a route's, wins. */
export function mergeLimits(...layers: (Partial<Limits> | undefined)[]): Limits {
  let limits: Limits = { ...DEFAULT_LIMITS };
  for (const layer of layers) limits = overrideLimits(limits, layer);
  if (limits.depth > MAX_DEPTH) throw new Error(`limits.depth can be ${MAX_DEPTH} at most`);

  const hasItemLimit = layers.some((layer) => layer?.items !== undefined);
  if (hasItemLimit) return limits;

  const items = Math.max(MIN_DEFAULT_ITEMS, Math.floor(limits.body / BYTES_PER_ITEM));
  return { ...limits, items };
}
