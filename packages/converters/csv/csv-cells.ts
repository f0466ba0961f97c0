import type { PartFault } from '../shared/part-errors';
import { readTextCell } from '../table/json-cell';
import type { CellFormat } from '../table/row';
import type { CsvOptions } from './csv-options';
import { FormulaEscaper, unwrapTextFormula } from './formula-escaper';
import { needsQuotes } from './line-writer';
import { quotedCellsOf, type CsvRow } from './split-cells';

/** A client can name any delimiter in a `sep=` line, so the cache needs a bound. */
const MAX_CACHED_ESCAPERS = 16;

const escapers = new Map<string, FormulaEscaper>();

/** How the cells of a CSV file with this delimiter are read. */
export function createCsvCellFormat(delimiter: string, options: CsvOptions): CellFormat {
  const { escapeFormulas = true, quote = true, quoteAll = false, nulls } = options;
  const escaper = escaperFor(delimiter);

  function textOf(cell: string): string {
    const unwrapped = unwrapTextFormula(cell);
    if (unwrapped !== undefined) return unwrapped;
    return escapeFormulas ? escaper.unescape(cell) : cell;
  }

  let mustBeQuoted: RegExp | undefined;
  function quotesNeedlessly(row: CsvRow): boolean {
    if (quoteAll || !row.text.includes('"')) return false;

    const pattern = (mustBeQuoted ??= needsQuotes({ delimiter, detectable: true, nulls }));
    const areQuoted = quotedCellsOf(row, delimiter);
    const isQuotedNeedlessly = (cell: string, position: number): boolean =>
      cell !== '' && areQuoted[position] === true && !pattern.test(cell);
    return row.cells.some(isQuotedNeedlessly);
  }

  return {
    quotesNeedlessly,
    isSparse: false,
    delimiter,
    textOf,
    isQuoted(row: CsvRow, position): boolean {
      const hasQuotes = quote && row.text.includes('"');
      return hasQuotes && quotedCellsOf(row, delimiter)[position] === true;
    },
    readCell: ({ cells }, position, type, errors) =>
      readTextCell(textOf(cells[position] as string), type, errors),
    findRowFault: delimiter === '\t' ? findMergedRowsFault : undefined,
  };
}

function escaperFor(delimiter: string): FormulaEscaper {
  if (escapers.size > MAX_CACHED_ESCAPERS) escapers.clear();
  const escaper = escapers.get(delimiter) ?? new FormulaEscaper(delimiter);
  escapers.set(delimiter, escaper);
  return escaper;
}

/**
 * Many tab-separated files never quote. In those, a `"` that happens to start a cell merges all
 * rows up to the next `"` into one. The sign of that is a row whose every line is a whole row.
 */
function findMergedRowsFault({ text, cells }: CsvRow): PartFault | undefined {
  if (cells.length < 2 || !/[\r\n]/.test(text)) return undefined;

  const lines = text.split(/[\r\n]+/);
  const areWholeRows = lines.every((line) => line.split('\t').length === cells.length);
  if (!areWholeRows) return undefined;

  return {
    message: `A quoted cell runs over ${lines.length} lines that are each a whole row.`,
    hint: "If quotes are text in this file, it needs the converter's option quote: false.",
  };
}
