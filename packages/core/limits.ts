import { BYTES_PER_ITEM, overrideLimits } from '#internal';

/** Bounds on what a client may send. Each can be set for the app and for a route. */
export interface Limits {
  /** Bytes in a body that is read whole, counted after decompression. Default 10 MiB. */
  readonly body: number;
  /** Bytes in a body that is read as a stream, counted after decompression. Default 1 GiB. */
  readonly stream: number;
  /** Bytes in a CSV row, an NDJSON line, or an item of a streamed JSON array or XML list. Default 1 MiB. */
  readonly record: number;
  /** Objects, lists, rows or XML elements in a body that is read whole. Default a tenth of `body`, and at least 1,000,000. A converter's `input` always has it. */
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

const MIN_ITEMS = 1_000_000;
/** Binding recurses once a level, so this keeps it clear of the call stack's end. */
const MAX_DEPTH = 500;

/** Lays each set of limits over those before it, and all of them over the defaults. */
export function mergeLimits(...layers: (Partial<Limits> | undefined)[]): Limits {
  const limits = layers.reduce<Limits>((merged, layer) => overrideLimits(merged, layer), {
    ...DEFAULT_LIMITS,
  });
  if (limits.depth > MAX_DEPTH) throw new Error(`limits.depth can be ${MAX_DEPTH} at most`);
  if (layers.some((layer) => layer?.items !== undefined)) return limits;
  return { ...limits, items: Math.max(MIN_ITEMS, Math.floor(limits.body / BYTES_PER_ITEM)) };
}
