import type { BodyType } from '#core/public';
import type { PartErrors, PartFault } from '../shared/part-errors';

/**
 * A row of a file that is not blank: a title, the header, a total or a record. A record is a row
 * that holds one item of the body.
 */
export interface Row {
  /** Each cell as text. An empty one is `''`. */
  readonly cells: string[];
  /** The row's number from 1, as an editor or a spreadsheet shows it. */
  readonly line: number;
}

/** A workbook's cell that holds more than text, as it is to be stored again. */
export type StoredCell =
  | { readonly kind: 'number'; readonly value: number; readonly format: string }
  | { readonly kind: 'date'; readonly value: Date }
  | { readonly kind: 'boolean'; readonly value: boolean }
  | { readonly kind: 'error'; readonly text: string };

/**
 * What differs between the cells of CSV and those of a workbook. An implementation is passed only
 * rows of its own format, so it may take a subtype of `Row`.
 */
export interface CellFormat {
  /**
   * True for a workbook, which stores only the filled cells, each with its address. A row then ends
   * with its last filled cell, and no cell can slip into another column.
   */
  readonly isSparse: boolean;
  /** Set for CSV. */
  readonly delimiter?: string;
  /** Set for a workbook. */
  readonly sheetName?: string;
  /** The text that a cell stands for. In CSV, `="0123"` stands for `0123`. */
  textOf(cell: string): string;
  /** Whether a cell is marked as text, so that it may be a value though it is among the `nulls`. */
  isQuoted(row: Row, position: number): boolean;
  /** Whether a row has quotes where the converter itself would write none. */
  quotesNeedlessly?(row: Row): boolean;
  /** A filled cell as data for `fromText`. `type` is undefined for a part of an `Object`. */
  readCell(row: Row, position: number, type: BodyType | undefined, errors: PartErrors): unknown;
  /** Undefined for a cell that is text. */
  storedCellOf?(row: Row, position: number): StoredCell | undefined;
  /** A fault in a row that only this format can have. */
  findRowFault?(row: Row): PartFault | undefined;
  /** Names a cell for messages, as in `Sheet "Books", cell C4`. With no position, names the row. */
  describeLocation?(line: number, position: number | undefined): string;
}

export function countFilled(cells: readonly string[]): number {
  return cells.filter((cell) => cell !== '').length;
}
