import type { BodyType } from '#core/public';
import type { PartErrors } from '../shared/part-errors';

/** A row that is not blank. */
export interface Row {
  /** Each cell as text. An empty one is `''`. */
  readonly cells: string[];
  /** As an editor or a spreadsheet counts. */
  readonly line: number;
}

/** What differs between the formats that hold a table. Each is given only rows of its own making. */
export interface CellFormat {
  /** A row ends with its last filled cell, and no cell can slip into the next one's place. */
  readonly sparse: boolean;
  /** The text that a cell stands for. */
  textOf(cell: string): string;
  /** Whether a cell is marked as text, so that it is none of the `nulls`. */
  isQuoted(row: Row, index: number): boolean;
  /** A filled cell as data for `fromText`. With no type, as part of an `Object`. */
  dataOf(row: Row, index: number, type: BodyType | undefined, broken: PartErrors): unknown;
  /** What is wrong with a row in this format alone. */
  faultOf?(row: Row): string | undefined;
  /** Names a cell, or with no index a row, where a line and a heading don't say enough. */
  where?(line: number, index: number | undefined): string;
}

export function countFilled(cells: readonly string[]): number {
  return cells.filter((cell) => cell !== '').length;
}
