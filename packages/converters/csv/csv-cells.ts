import { isCompound } from '../shared/is-compound';
import { parseJsonCell } from '../table/json-cell';
import type { CellFormat } from '../table/row';
import type { CsvOptions } from './csv-options';
import { unguard } from './formula-guard';

/** What a file's cells stand for. */
export function csvCells({ escapeFormulas = true }: CsvOptions): CellFormat {
  const textOf = (cell: string): string => unguard(cell, escapeFormulas);
  return {
    textOf,
    dataOf({ cells }, index, type, broken): unknown {
      const text = textOf(cells[index] as string);
      return isCompound(type) ? parseJsonCell(text, type, broken) : text;
    },
  };
}
