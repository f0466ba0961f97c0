import { LimitError } from '#core';
import { copyOf } from '#internal';
import { EMPTY_CELL, type SourceCell, type SourceTable } from './source';

/**
 * The one header of a report. It is that of the first table, and gains the other columns of any
 * later one, such as another sheet whose columns are in another order.
 */
export class ReportHeadings {
  readonly texts: string[] = [];
  firstTable: SourceTable | undefined;
  /** Whether the tables come from more than one sheet. */
  hasSeveralSheets = false;

  /** By a declared column, or else by a heading. Either may stand in a table more than once. */
  private readonly positionsByKey = new Map<unknown, number[]>();
  private readonly positionsByTable = new WeakMap<SourceTable, readonly number[]>();

  constructor(private readonly maxColumns: number) {}

  /** Gives the position in the report of each of a table's columns. */
  add(table: SourceTable): readonly number[] {
    const known = this.positionsByTable.get(table);
    if (known) return known;

    this.firstTable ??= table;
    this.hasSeveralSheets ||= table.sheet !== this.firstTable.sheet;

    const countsByKey = new Map<unknown, number>();
    const positions = table.headings.map((heading, position) => {
      const key = table.columnOrder[position] ?? heading;
      const nth = countsByKey.get(key) ?? 0;
      countsByKey.set(key, nth + 1);
      return this.positionsByKey.get(key)?.[nth] ?? this.append(key, heading);
    });
    this.positionsByTable.set(table, positions);
    return positions;
  }

  /** Undefined where there is no such column, or it has no heading. */
  at(position: number | undefined): string | undefined {
    return position === undefined ? undefined : this.texts[position] || undefined;
  }

  /** Those of a row's cells that stand under its table's headings, in the report's order. */
  arrange(table: SourceTable, cells: readonly SourceCell[]): SourceCell[] {
    const arranged: (SourceCell | undefined)[] = [];
    for (const [from, to] of this.add(table).slice(0, cells.length).entries()) {
      arranged[to] = cells[from];
    }
    return Array.from(arranged, (cell) => cell ?? EMPTY_CELL);
  }

  private append(key: unknown, heading: string): number {
    const position = this.texts.length;
    if (position >= this.maxColumns) throw new LimitError('fields', this.maxColumns);

    this.texts.push(copyOf(heading));
    this.positionsByKey.set(key, [...(this.positionsByKey.get(key) ?? []), position]);
    return position;
  }
}
