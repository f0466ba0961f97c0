import type { LocaleOptions } from '../shared/reading-options';

/** What `CsvConverter` and `XlsxConverter` both take. */
export interface TableReadingOptions extends Pick<LocaleOptions, 'locale' | 'timeZone'> {
  /** Write a header. With `false`, a table with no header is also read by position. Default `true`. */
  readonly header?: boolean;
  /** Unquoted cells that mean "empty", such as `NA`. A value that equals one is written in quotes. */
  readonly nulls?: readonly string[];
  /** Rows to leave out, before the header is looked for: a long preamble, a footer, a total. */
  readonly skipRow?: (cells: readonly [string, ...string[]], line: number) => boolean;
  /** What becomes of a last row that is labelled as a total and holds a column's sum. Default `'refuse'`. */
  readonly totals?: 'refuse' | 'skip' | 'keep';
}

export const TABLE_OPTIONS = [
  'header',
  'nulls',
  'skipRow',
  'totals',
  'locale',
  'timeZone',
] as const;

export function checkTableOptions({
  nulls = [],
  skipRow,
  totals = 'refuse',
}: TableReadingOptions): void {
  if (!['refuse', 'skip', 'keep'].includes(totals))
    throw new RangeError("totals is 'refuse', 'skip' or 'keep'.");
  if (!Array.isArray(nulls) || nulls.some((marker) => typeof marker !== 'string')) {
    throw new TypeError("nulls takes a list of strings, such as ['NA'].");
  }
  if (skipRow !== undefined && typeof skipRow !== 'function')
    throw new TypeError("skipRow takes a function of a row's cells and its line.");
}

export function isSkipped(
  { cells, line }: { cells: string[]; line: number },
  { skipRow }: TableReadingOptions,
): boolean {
  const verdict: unknown = skipRow?.(cells as [string, ...string[]], line);
  if (typeof (verdict as PromiseLike<unknown> | undefined)?.then !== 'function')
    return Boolean(verdict);
  (verdict as PromiseLike<unknown>).then(undefined, () => undefined);
  throw new TypeError('skipRow is asynchronous, but must answer at once.');
}
