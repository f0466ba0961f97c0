import type { BodyType } from '#core/public';
import type { BrokenParts } from '../shared/broken-parts';

/** A row that is not blank. */
export interface Row {
  /** Each cell as text. An empty one is `''`. */
  readonly cells: string[];
  /** As an editor or a spreadsheet counts. */
  readonly line: number;
}

/** What differs between the formats that hold a table. */
export interface CellFormat<R extends Row = Row> {
  /** The text that a cell stands for. */
  textOf(cell: string): string;
  /** A filled cell as data for `fromText`. */
  dataOf(row: R, index: number, type: BodyType, broken: BrokenParts): unknown;
}

export function countFilled(cells: readonly string[]): number {
  return cells.filter((cell) => cell !== '').length;
}
