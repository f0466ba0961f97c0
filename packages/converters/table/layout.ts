import type { BodyType } from '#core/public';
import { BYTES_PER_ITEM } from '#internal';
import type { PartErrors, PartFault } from '../shared/part-errors';
import { findColumn, normalizeName } from './column-names';
import type { ColumnOrder } from './column-order';
import type { Column, TableSchema } from './columns';
import { createDynamicRowMapper, type DynamicRowMapper } from './dynamic-rows';
import { refuseDuplicateColumns, refuseUnknownColumns } from './header-checks';
import { NullMarkers } from './null-markers';
import { findProblemColumn } from './problem-column';
import { createRepeatedHeaderCheck } from './repeated-header';
import { countFilled, type CellFormat, type Row } from './row';
import { findWidthFault } from './row-width';
import type { TableSpec } from './table-spec';

/** The keys that lead to a value in one record's data. */
export type Path = readonly (string | number)[];

/** Where a column's cells stand in the file. */
interface ColumnSource {
  readonly column: Column;
  /** None if the file lacks the column, and several for a list whose heading is repeated. */
  readonly positions: readonly number[];
}

/** The longest cell that can stand for empty text is `=""`. */
const MAX_EMPTY_CELL_LENGTH = 3;
/** How much of a heading a fault shows. */
const MAX_HEADING_LENGTH = 100;

/** Which cell of one file's rows belongs to which column. It turns those rows into data. */
export class Layout {
  /** Undefined for a type that declares no columns, such as `Object`. */
  readonly schema: TableSchema | undefined;
  /** The number of cells up to the last one that has a heading or a column. */
  readonly width: number;
  /** The text of the header's cells, up to `width`. Empty if there is no header. */
  readonly headings: readonly string[];
  /** Where an import's file has a column of problems, which is not read. */
  readonly problemPosition: number | undefined;
  /** Every record ends in one more separator. The CSV reader sets it, by the first records. */
  hasTrailingSeparator = false;

  /** The `headings`, with an empty one at the `problemPosition`. */
  private readonly readHeadings: readonly string[];
  /** One for each of the schema's columns, in their order. */
  private readonly sources: readonly ColumnSource[];
  /** In a workbook, the position at which the table ends. Cells from there on are remarks. */
  private readonly rightEdge: number | undefined;
  /** Every column may be empty, so that a row of quoted empty cells is a valid record. */
  private readonly allowsEmptyRecord: boolean;
  /** Undefined without the option `nulls`. */
  private readonly nullMarkers: NullMarkers | undefined;
  private readonly mapDynamicRow: DynamicRowMapper;
  private readonly findRepeatedHeaderFault: (row: Row) => PartFault | undefined;

  /** Throws if the header has a duplicate column, or one that a strict model doesn't know. */
  constructor(
    readonly spec: TableSpec,
    readonly format: CellFormat,
    readonly columnOrder: ColumnOrder,
    readonly header: Row | undefined,
  ) {
    const { schema, rowType } = spec;
    const columns = schema?.columns ?? [];
    const headerCells = header?.cells ?? [];

    this.schema = schema;
    this.width = widthOf(columnOrder, header);
    this.headings = headerCells.slice(0, this.width).map((cell) => format.textOf(cell));
    this.problemPosition = spec.isImport
      ? findProblemColumn(this.headings, columnOrder)
      : undefined;
    this.readHeadings = this.headings.map((text, at) => (at === this.problemPosition ? '' : text));
    this.sources = columns.map((column) => sourceOf(column, columnOrder));
    this.allowsEmptyRecord = !columns.some((column) => column.alwaysFilled);
    this.nullMarkers = spec.nulls.size > 0 ? new NullMarkers(spec, format, header) : undefined;
    this.mapDynamicRow = createDynamicRowMapper(rowType, header && this.readHeadings);
    this.findRepeatedHeaderFault = createRepeatedHeaderCheck(spec, format, header, this.width);

    const mayHaveRemarks = format.isSparse && header && schema;
    this.rightEdge = mayHaveRemarks ? findRightEdge(columnOrder, header) : undefined;

    if (header) this.checkHeader(header);
  }

  /** Whether a row is empty, or has only remarks beside the table. It is skipped. */
  isBlank({ cells }: Row): boolean {
    if (this.hasOnlyRemarks(cells)) return true;
    return !this.allowsEmptyRecord && cells[0] === '' && cells.every(isEmptyText);
  }

  /** A row as data for `fromText`. A row that is wrong as a whole gives a `ReadError` instead. */
  toData(row: Row, errors: PartErrors): unknown {
    const fault =
      this.findRepeatedHeaderFault(row) ??
      this.format.findRowFault?.(row) ??
      findWidthFault(row.cells, this);
    if (fault !== undefined) return errors.add(fault, row.line);

    if (!this.schema) return this.readDynamicRow(row, errors);
    return this.readTypedRow(row, this.schema, errors);
  }

  /** Whether a row below the header is a header too. */
  isHeader(row: Row): boolean {
    return this.findRepeatedHeaderFault(row) !== undefined;
  }

  /** Whether a later header has each column where this table has it. */
  hasSameColumns({ cells }: Row): boolean {
    const { schema, format, columnOrder } = this;
    const texts = cells.map((cell) => format.textOf(cell));
    if (!schema) {
      return this.readHeadings.every(
        (heading, at) =>
          heading === '' || normalizeName(heading) === normalizeName(texts[at] ?? ''),
      );
    }

    const named = texts.map((text) => findColumn(schema, text));
    const isInPlace = (column: Column | undefined, at: number): boolean =>
      !column || column.position === at || named[at] === column;
    const addsColumn = named.some((column, at) => column && column !== columnOrder[at]);
    return columnOrder.every(isInPlace) && !addsColumn;
  }

  /** The type as which a cell is read. Undefined where it isn't, or as a part of an `Object`. */
  cellTypeAt(position: number): BodyType | undefined {
    const source = this.sources.find(({ positions }) => positions.includes(position));
    if (!source) return undefined;
    return source.positions.length > 1 ? cellTypeOf(source.column.type) : source.column.type;
  }

  /** Whether a cell has a value: it is neither empty, nor one of the `nulls`. */
  isFilled(row: Row, position: number, type: BodyType | undefined): boolean {
    const cell = row.cells[position] ?? '';
    const isEmpty = cell.length <= MAX_EMPTY_CELL_LENGTH && this.format.textOf(cell) === '';
    return !isEmpty && !this.nullMarkers?.isNull(row, position, type);
  }

  /** The cell that holds the value at a path: its heading as the file has it, and its position. */
  locate(path: Path): { heading?: string; position?: number } {
    if (!this.schema) return { position: this.positionOfKey(path[0]) };

    const source = this.findSource(path);
    if (!source) return {};

    const [position] = source.positions;
    const headingInFile = position === undefined ? undefined : this.header?.cells[position];
    const heading = headingInFile || source.column.heading;
    return { heading: heading.slice(0, MAX_HEADING_LENGTH), position };
  }

  private checkHeader(header: Row): void {
    const { schema, columnOrder } = this;
    refuseDuplicateColumns(header, schema ? columnOrder : undefined);
    if (!schema) return;

    refuseUnknownColumns(
      { ...header, cells: [...this.readHeadings] },
      columnOrder,
      this.spec.rowType,
      schema,
    );
  }

  private hasOnlyRemarks(cells: readonly string[]): boolean {
    const { rightEdge } = this;
    if (rightEdge === undefined || cells.length <= rightEdge) return false;
    return cells.slice(0, rightEdge).every(isEmptyText);
  }

  private readTypedRow(row: Row, schema: TableSchema, errors: PartErrors): unknown {
    // `nest` is given a column's positions instead of its text, so that only the cells that it
    // needs are read. `undefined` means that the file lacks the column, and `''` that it is empty.
    const positionsByColumn = this.sources.map(({ column, positions }) => {
      if (positions.length === 0) return undefined;
      // A required list whose columns are all empty is read too, and gives an empty list.
      const isRepeated = positions.length > 1;
      if (isRepeated && column.required) return positions;

      const cellType = isRepeated ? cellTypeOf(column.type) : column.type;
      return this.isAnyFilled(row, positions, cellType) ? positions : '';
    });

    return schema.nest(positionsByColumn, (positions, { type }) => {
      if (positions === undefined || positions === '') return positions;
      if (positions.length > 1) return this.readRepeatedColumn(row, positions, type, errors);
      return this.format.readCell(row, positions[0] as number, type, errors);
    });
  }

  /** Reads a list from the columns that repeat its heading, as in `tag,tag,tag`. */
  private readRepeatedColumn(
    row: Row,
    positions: readonly number[],
    listType: BodyType,
    errors: PartErrors,
  ): unknown {
    const separator = listType.text?.separator;
    const cellType = cellTypeOf(listType);
    const values = positions
      .filter((position) => this.isFilled(row, position, cellType))
      .map((position) => this.format.readCell(row, position, cellType, errors));
    if (separator === undefined) return values;

    // A list with a `text.separator` is bound from one text. A cell that gave no text is an error.
    const error = values.find((value) => typeof value !== 'string');
    return error ?? values.join(separator);
  }

  private readDynamicRow(row: Row, errors: PartErrors): unknown {
    const { format } = this;
    const width = format.isSparse && !this.header ? row.cells.length : this.width;

    // A workbook stores no empty cells, but an `Object` gets a key for each. Towards the `items`
    // limit, each counts as the one byte that it would take in CSV.
    if (format.isSparse) {
      const emptyCells = width - countFilled(row.cells);
      errors.itemCounter.add(emptyCells / BYTES_PER_ITEM, row.line);
    }

    const readCell = (position: number, type?: BodyType): unknown =>
      this.isFilled(row, position, type) ? format.readCell(row, position, type, errors) : '';
    return this.mapDynamicRow(width, readCell, errors);
  }

  private isAnyFilled(row: Row, positions: readonly number[], type: BodyType | undefined): boolean {
    for (const position of positions) {
      if (this.isFilled(row, position, type)) return true;
    }
    return false;
  }

  /** The source of the column that a path leads to, or into. */
  private findSource(path: Path): ColumnSource | undefined {
    return this.sources.find(({ column }) =>
      column.path.every((key, depth) => key === path[depth]),
    );
  }

  /** A row with no schema is keyed by its headings, or else is a list and keyed by position. */
  private positionOfKey(key: string | number | undefined): number | undefined {
    if (typeof key !== 'string') return key;
    const position = this.headings.indexOf(key);
    return position < 0 ? undefined : position;
  }
}

/** The type of each cell of a list that has several columns. */
function cellTypeOf(listType: BodyType): BodyType | undefined {
  return listType.text?.separator === undefined ? listType.item : listType;
}

function widthOf(columnOrder: ColumnOrder, header: Row | undefined): number {
  if (!header) return columnOrder.length;
  const lastHeading = header.cells.findLastIndex(Boolean);
  const lastColumn = columnOrder.findLastIndex(Boolean);
  return Math.max(lastHeading, lastColumn) + 1;
}

function sourceOf(column: Column, columnOrder: ColumnOrder): ColumnSource {
  const positions = columnOrder.flatMap((other, position) => (other === column ? [position] : []));
  return { column, positions };
}

/**
 * The first position after the type's last column that has no heading. Undefined if a
 * `table.column` puts that column beyond the header's end.
 */
function findRightEdge(columnOrder: ColumnOrder, header: Row): number | undefined {
  let position = columnOrder.findLastIndex(Boolean) + 1;
  if (position > header.cells.length) return undefined;

  while (header.cells[position]) position++;
  return position;
}

function isEmptyText(cell: string): boolean {
  return cell === '';
}
