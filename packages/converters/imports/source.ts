// What a built-in converter gives an import: the records that its `readItems` would bind, each with
// the means to show it in the report.
import type { BindResult, BodyType, InputMessage, ResolvedType } from '#core';
import type { ColumnOrder } from '../table/column-order';
import type { StoredCell } from '../table/row';
import type { ImportSettings } from './import';
import type { Warnings } from './warnings';

/** The key of a converter's method for imports. As a symbol, it can't clash with a subclass's. */
export const READ_RECORDS = Symbol('readRecords');

/** Records come in a batch for each chunk of the body, which saves an `await` for each. */
export type RecordBatches = AsyncIterable<Iterable<SourceRecord>>;

export interface RecordReader {
  [READ_RECORDS](input: InputMessage, type: BodyType, context: ImportContext): RecordBatches;
}

export interface ImportContext {
  readonly itemType: ResolvedType;
  readonly limits: InputMessage['limits'];
  readonly settings: ImportSettings;
  readonly warnings: Warnings;
  /** To be told of a table when it starts, so that the report has its headings in any case. */
  addTable(table: SourceTable): void;
}

/** The columns in which some records stand. For JSON and XML, they are those of the type. */
export interface SourceTable {
  readonly headings: readonly string[];
  readonly columnOrder: ColumnOrder;
  /** Set for CSV. */
  readonly delimiter?: string | undefined;
  /** Set for a workbook. */
  readonly sheet?: string | undefined;
  /** Set where `skipRow` was asked. It may go by lines, so the rejected file must start there too. */
  readonly firstLine?: number | undefined;
}

export interface SourceRecord {
  readonly line: number;
  readonly bound: BindResult;
  /** Called only for a row that is rejected. */
  describe(): SourceRow;
}

export interface SourceRow {
  readonly table: SourceTable;
  /** In the order of the table's headings. A ragged row has more, or fewer. */
  readonly cells: readonly SourceCell[];
  /** Set if the cells may be out of their columns: by how many they may have slipped to the left. */
  readonly maxSlip?: number | undefined;
}

/** A file in the sender's own format gets the `stored` cell, or else the `text`. Another gets `typed`. */
export interface SourceCell {
  /** As the report shows it. A number is spelled in the locale by which it was read. */
  readonly text: string;
  /** It was read as empty, being one of the `nulls`. */
  readonly isNull?: boolean;
  /** Its value, unless that is plain text. Another format or locale spells it differently. */
  readonly typed?: TypedValue | undefined;
  readonly stored?: StoredCell | undefined;
}

export interface TypedValue {
  readonly type: BodyType;
  readonly value: unknown;
}

export const EMPTY_CELL: SourceCell = { text: '' };
/** Stands for a cell that may hold a secret. */
export const HIDDEN_CELL: SourceCell = { text: '' };
