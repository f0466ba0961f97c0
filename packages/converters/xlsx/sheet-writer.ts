import { lettersOf } from '../table/column-letters';
import type { Grid } from '../table/grid';
import { ColumnWriter, type ColumnContext, type RowState } from './column-writer';
import { MAIN_NAMESPACE, XML_DECLARATION, type SheetSummary } from './package-parts';
import { listXml } from './style-sheet';

export interface SheetContext extends ColumnContext {
  /** The converter's option. Unless it is false, a sheet starts with its headings. */
  readonly header: boolean | undefined;
}

/** What one sheet holds. */
export interface Table {
  readonly name: string;
  readonly grid: Grid;
  /** What the grid takes its values from, which is usually plain data. */
  readonly rows: readonly unknown[];
  readonly isHidden?: boolean;
  /** Its columns need room for what a person will type. */
  readonly isToBeFilled?: boolean;
  /** The line of the header, if blank rows are to stand above it. */
  readonly headerLine?: number | undefined;
  /** By position: the format of the cells that are yet to be filled in. */
  readonly columnFormats?: readonly (string | undefined)[];
  /** `<dataValidation>` elements. */
  readonly validations?: readonly string[];
}

// Excel's own limits.
export const MAX_ROWS = 1_048_576;
const MAX_COLUMNS = 16_384;
const MAX_ROW_POINTS = 409;

const POINTS_PER_LINE = 15;

/** How wide a table is printed upright, in characters. */
const MAX_PORTRAIT_WIDTH = 100;
/** A wider table takes several pages across, since on one it would be too small to read. */
const MAX_ONE_PAGE_WIDTH = 260;

const FROZEN_HEADER_XML =
  '<sheetViews><sheetView workbookViewId="0">' +
  '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>' +
  '</sheetView></sheetViews>';
const ROW_HEIGHT_XML = `<sheetFormatPr defaultRowHeight="${POINTS_PER_LINE}"/>`;
const FIT_TO_PAGE_XML = '<sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>';

/**
 * Makes one sheet's XML, row by row. The items come as plain data that has kept its dates, big
 * integers and decimals. The head of sheet-rows.ts explains the elements.
 */
export class SheetWriter {
  private readonly columns: ColumnWriter[] = [];
  private readonly hasHeader: boolean;
  /** The number of the row that was written last. */
  private line: number;
  private readonly grid: Grid;
  private readonly headerLine: number;

  constructor(
    private readonly table: Omit<Table, 'name' | 'rows'>,
    private readonly context: SheetContext,
  ) {
    this.grid = table.grid;
    this.headerLine = table.headerLine ?? 1;
    this.line = this.headerLine - 1;

    const { columns } = table.grid;
    if (columns.length > MAX_COLUMNS) {
      throw new RangeError(
        `Can't write ${columns.length} columns: a sheet has ${MAX_COLUMNS} at most.`,
      );
    }
    for (const [position, column] of columns.entries()) {
      const previous = this.columns.at(-1);
      this.columns.push(new ColumnWriter(column, lettersOf(position), previous, context));
    }
    this.hasHeader = context.header !== false && columns.length > 0;
  }

  /** The cells so far of a table that has a header. */
  get range(): SheetSummary['range'] {
    const lastColumn = this.hasHeader ? this.columns.at(-1) : undefined;
    return lastColumn && { top: this.headerLine, bottom: this.line, right: lastColumn.letters };
  }

  /** Before `start`, makes the columns wide enough for an item. */
  measure(plain: unknown): void {
    const values = this.grid.valuesOf(plain);
    for (let position = 0; position < values.length; position++) {
      const value = values[position] ?? '';
      if (value !== '') this.columns[position]?.measure(value, plain);
    }
  }

  /** Before `start`, makes the columns wide enough for the items that a stream may yet bring. */
  measureUnseen(): void {
    for (const column of this.columns) column.measureUnseen();
  }

  /** All that precedes the first record. */
  start(): string {
    if (this.hasHeader) {
      for (const column of this.columns) column.measureHeading();
    }

    const root = `${XML_DECLARATION}<worksheet xmlns="${MAIN_NAMESPACE}">`;
    const fit = this.totalWidth <= MAX_ONE_PAGE_WIDTH ? FIT_TO_PAGE_XML : '';
    const sizes = ROW_HEIGHT_XML + this.columnWidthsXml();
    if (!this.hasHeader) return `${root}${fit}${sizes}<sheetData>`;

    const row = this.nextRow();
    const header = rowXml(row, this.columns.map((column) => column.headingXml(row)).join(''));
    const view = this.headerLine === 1 ? FROZEN_HEADER_XML : '';
    return `${root}${fit}${view}${sizes}<sheetData>${header}`;
  }

  row(plain: unknown): string {
    const values = this.grid.valuesOf(plain);
    const row = this.nextRow();

    let cells = '';
    for (let position = 0; position < values.length; position++) {
      const value = values[position] ?? '';

      // Empty cells are left out, but for the last where it is needed: it keeps a row from being
      // skipped as blank and, with no header, shows how wide the table is.
      const isLast = position === values.length - 1;
      const marksRowEnd = isLast && (cells === '' || !this.hasHeader);
      if (value === '' && !marksRowEnd) continue;

      cells += (this.columns[position] as ColumnWriter).cellXml(value, plain, row);
    }
    return rowXml(row, cells);
  }

  end(): string {
    const { range } = this;
    const filter = range ? `<autoFilter ref="A${range.top}:${range.right}${range.bottom}"/>` : '';
    const validations = listXml('dataValidations', this.table.validations ?? []);
    const orientation = this.totalWidth > MAX_PORTRAIT_WIDTH ? 'landscape' : 'portrait';

    // A height of 0 means as many pages as the rows need.
    const pageSetup = `<pageSetup orientation="${orientation}" fitToHeight="0"/>`;
    return `</sheetData>${filter}${validations}${pageSetup}</worksheet>`;
  }

  private get totalWidth(): number {
    return this.columns.reduce((total, { width }) => total + width, 0);
  }

  private columnWidthsXml(): string {
    const elements = this.columns.map(({ width }, position) => {
      const range = `min="${position + 1}" max="${position + 1}"`;
      const format = this.table.columnFormats?.[position];
      const style = format ? ` style="${this.context.styles.indexOf({ format })}"` : '';
      return `<col ${range} width="${width}"${style} customWidth="1"/>`;
    });
    return elements.length > 0 ? `<cols>${elements.join('')}</cols>` : '';
  }

  private nextRow(): RowState {
    this.line++;
    if (this.line > MAX_ROWS) {
      throw new RangeError(
        `Can't write more than ${MAX_ROWS} rows in a sheet. Ask for another format.`,
      );
    }

    // Unlike `String(n)`, `toFixed` leaves nothing in V8's cache of numbers as strings, which only
    // a full garbage collection clears.
    return { line: this.line.toFixed(), height: 1 };
  }
}

/** LibreOffice makes a row no taller for text that wraps, unless the file states its height. */
function rowXml({ line, height }: RowState, cells: string): string {
  if (height === 1) return `<row r="${line}">${cells}</row>`;

  const points = Math.min(height * POINTS_PER_LINE, MAX_ROW_POINTS);
  return `<row r="${line}" ht="${points}">${cells}</row>`;
}
