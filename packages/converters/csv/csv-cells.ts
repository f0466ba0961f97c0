import { textAsData } from '../table/json-cell';
import type { CellFormat } from '../table/row';
import type { CsvOptions } from './csv-options';
import { FormulaGuard, textOfFormula } from './formula-guard';
import { quotedCellsOf, type CsvRow } from './split-cells';

const guards = new Map<string, FormulaGuard>();

/** What the cells of a file with this separator stand for. */
export function csvCells(
  delimiter: string,
  { escapeFormulas = true, quote = true }: CsvOptions,
): CellFormat {
  if (guards.size > 16) guards.clear();
  const guard = guards.get(delimiter) ?? new FormulaGuard(delimiter);
  guards.set(delimiter, guard);
  const textOf = (cell: string): string =>
    textOfFormula(cell) ?? (escapeFormulas ? guard.unguard(cell) : cell);
  return {
    sparse: false,
    textOf,
    isQuoted: (row: CsvRow, index) =>
      quote && row.text.includes('"') && quotedCellsOf(row, delimiter)[index] === true,
    dataOf: ({ cells }, index, type, broken) =>
      textAsData(textOf(cells[index] as string), type, broken),
    ...(delimiter === '\t' && { faultOf: swallowedRows }),
  };
}

/** Many tab-separated files never quote. There a `"` that starts a cell would swallow the rows up to the next one. */
function swallowedRows({ text, cells }: CsvRow): string | undefined {
  if (cells.length < 2 || !/[\r\n]/.test(text)) return undefined;
  const lines = text.split(/[\r\n]+/);
  if (!lines.every((line) => line.split('\t').length === cells.length)) return undefined;
  return `A quoted cell runs over ${lines.length} lines that are each a whole row. If quotes are text in this file, it needs the converter's option quote: false.`;
}
