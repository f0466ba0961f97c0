import { HttpError, type Fault, type Limits, type ResolvedType } from '#core';
import { copyOf, MAX_FAULTS, quote } from '#internal';
import { positionsOf } from './positions-of';
import { ReportHeadings } from './report-headings';
import { SecretFilter } from './secret-filter';
import type { SourceCell, SourceRecord, SourceTable } from './source';
import { tryToPlain } from './typed-value';

// What each counts as beside its texts. A cell takes little in JSON, but more in memory.
const BYTES_PER_CELL = 12;
const BYTES_PER_ROW = 40;
const BYTES_PER_FAULT = 60;

export interface RowFault {
  /** Within the row, such as `author.name`. */
  readonly path: string;
  readonly code: string;
  readonly message: string;
  readonly hint?: string | undefined;
  readonly params?: Readonly<Record<string, unknown>> | undefined;
}

export interface LocatedFault extends RowFault {
  /** Those of the cells at fault, among the report's headings. */
  readonly positions: readonly number[];
}

export interface Rejection {
  readonly line: number;
  readonly table: SourceTable;
  /** In the order of the report's headings. */
  readonly cells: readonly SourceCell[];
  /** Those of a ragged row that stand beyond its table's headings. */
  readonly extraCells: readonly SourceCell[];
  readonly faults: LocatedFault[];
  /** Its type has taken it, and only the handler hasn't. */
  readonly isValid: boolean;
}

/** Keeps an import's rejected rows, without their secrets and within the limits. */
export class RejectedRows {
  readonly headings: ReportHeadings;
  /** Set once there are too many. No more are kept then. */
  overflow: HttpError | undefined;

  private readonly byIndex = new Map<number, Rejection>();
  private readonly secretFilter: SecretFilter | undefined;
  private size = 0;

  constructor(
    readonly itemType: ResolvedType,
    private readonly maxRejected: number,
    private readonly limits: Limits,
  ) {
    this.headings = new ReportHeadings(limits.fields);
    this.secretFilter = itemType.redactor && new SecretFilter(itemType);
  }

  /** In the file's order, since a handler may reject a row after later ones were. */
  get rows(): Rejection[] {
    return [...this.byIndex].sort(([a], [b]) => a - b).map(([, rejection]) => rejection);
  }

  addTable(table: SourceTable): void {
    this.headings.add(table);
  }

  /** @param index The record's index in the file. A record that is added again gains the faults. */
  add(index: number, record: SourceRecord, faults: readonly RowFault[]): void {
    if (this.overflow) return;

    const rejection = this.byIndex.get(index) ?? this.keep(record, faults);
    this.byIndex.set(index, rejection);
    for (const fault of faults) rejection.faults.push(this.keepFault(fault, rejection.table));

    if (this.byIndex.size > this.maxRejected) {
      this.refuseFile(`More than ${this.maxRejected} rows are rejected`, this.maxRejected);
    } else if (this.sizeAsFile > this.limits.body) {
      this.refuseFile('The rejected rows are too large to be sent back', this.limits.body);
    }
  }

  /** In the rejected file every row has a cell under each heading, however short it was. */
  private get sizeAsFile(): number {
    return this.size + this.byIndex.size * this.headings.texts.length * BYTES_PER_CELL;
  }

  private keep(record: SourceRecord, faults: readonly RowFault[]): Rejection {
    const row = record.describe();
    const { table } = row;

    // A cell that the handler rejects is a valid value of its column, and so hasn't slipped there.
    const invalidPaths = record.bound.faults ? faults.map(({ path }) => path) : [];
    const shown = this.secretFilter?.apply(row, invalidPaths) ?? row.cells;

    // A cell is a slice of its chunk of the body, and would keep all of that in memory.
    const copies = shown.map((cell) => (cell.text ? { ...cell, text: copyOf(cell.text) } : cell));
    const cells = this.headings.arrange(table, copies);
    const extraCells = copies.slice(table.headings.length);

    this.size += BYTES_PER_ROW + extraCells.length * BYTES_PER_CELL;
    for (const cell of copies) this.size += sizeOfCell(cell);
    return {
      line: record.line,
      table,
      cells,
      extraCells,
      faults: [],
      isValid: !record.bound.faults,
    };
  }

  private keepFault(fault: RowFault, table: SourceTable): LocatedFault {
    const { path, message, hint = '' } = fault;
    const inReport = this.headings.add(table);
    const positions = positionsOf(path, table).flatMap((position) => inReport[position] ?? []);

    const heading = this.headings.at(positions[0]) ?? '';
    this.size += BYTES_PER_FAULT + positions.length + sizeOf(path + heading + message + hint);
    return { ...fault, message: copyOf(message), positions };
  }

  private refuseFile(reason: string, limit: number): void {
    const errors = this.rows
      .slice(0, MAX_FAULTS)
      .flatMap(({ line, faults }) => faults.map((fault) => this.toProblemFault(fault, line)));

    const detail = `${reason}, so the file is refused. Mend what its first faults have in common.`;
    this.overflow = new HttpError(400, detail, {
      code: 'too-many-rejected',
      errors: errors.slice(0, MAX_FAULTS),
      params: { limit },
    });
  }

  private toProblemFault(
    { path, code, message, params, positions }: LocatedFault,
    line: number,
  ): Fault {
    const column = this.headings.at(positions[0]);
    if (column === undefined) return { path, message, line, code, params };

    const labelled = `Column ${quote(column)}: ${message}`;
    return { path, message: labelled, line, code, params: { ...params, column } };
  }
}

/** A value may be far longer once it is written, as `1e999` is. */
function sizeOfCell({ text, typed }: SourceCell): number {
  const written = typed && JSON.stringify(tryToPlain(typed));
  return Math.max(sizeOf(text), written?.length ?? 0);
}

function sizeOf(text: string): number {
  return Buffer.byteLength(text);
}
