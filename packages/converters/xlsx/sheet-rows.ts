// Parses a sheet's XML into rows. It looks like this (ECMA-376 part 1, §18.3.1):
//
//   <sheetData>
//     <row r="2">                                  r: the row's number, or the cell's reference
//       <c r="A2" t="s"><v>7</v></c>               t: the cell's type; v: its value
//       <c r="C2" s="1"><f>B2*2</f><v>42</v></c>   s: the index of its style; f: its formula
//     </row>
//   </sheetData>
import { LimitError } from '#core/public';
import { positionOf } from '../table/column-letters';
import type { MarkedRow } from '../table/totals';
import { decodeText, RichTextCollector } from './cell-text';
import { decodeCell, type Cell, type CellValue } from './cell-values';
import { ColumnSumFinder, MAX_FORMULA_LENGTH, type ColumnSum } from './column-sums';
import type { MergedRange } from './merged-ranges';
import { isTrue, scanPart, type Attributes, type XmlVisitor } from './scan-part';
import type { Sheet, Workbook } from './workbook';
import { damagedError } from './workbook-errors';

/** What an addition takes in memory for each cell that it adds. */
const BYTES_PER_ADDED_ROW = 8;

export interface MergedCell extends MergedRange {
  /** What it shows. Undefined if it is empty. */
  readonly content: Cell | undefined;
}

export interface SheetRow extends MarkedRow {
  /** By position, as `cells` is. Undefined for plain text. */
  readonly values: (CellValue | undefined)[];
  /** Nobody sees it, as when a filter hides it. */
  isHidden?: boolean;
  /** Its formulas that add up their own columns. */
  sums?: ColumnSum[];
  /** The merged cells that it has a part in, from left to right. */
  merges?: readonly MergedCell[];
}

/**
 * A sheet's rows that are not blank, in one list for each chunk of its XML. The part has been
 * counted and checked before, when its merged ranges were read.
 */
export async function* readSheetRows(workbook: Workbook, sheet: Sheet): AsyncGenerator<SheetRow[]> {
  const { archive } = workbook;
  const visitor = new SheetVisitor(workbook, sheet);
  for await (const _pause of scanPart(archive.reread(sheet.path), archive.limits, visitor)) {
    if (visitor.rows.length > 0) yield visitor.rows.splice(0);
  }
  yield visitor.rows;
}

class SheetVisitor implements XmlVisitor {
  /** The rows that are complete, for the caller to take. */
  readonly rows: SheetRow[] = [];
  private readonly sumFinder: ColumnSumFinder;
  private inSheetData = false;

  // The row being read.
  private row: SheetRow = { cells: [], values: [], line: 0 };
  private rowTextLength = 0;

  // The cell being read.
  private position = -1;
  private attributes: Attributes = {};
  /** The attributes of its `<f>`. Undefined if it has none. */
  private formulaAttributes: Attributes | undefined;
  private formula = '';
  private inFormula = false;
  private inValue = false;
  /** The text of its `<v>`. Undefined if it has none. */
  private rawValue: string | undefined;
  private readonly inlineString = new RichTextCollector();

  constructor(
    private readonly workbook: Workbook,
    private readonly sheet: Sheet,
  ) {
    this.sumFinder = new ColumnSumFinder(workbook.archive);
  }

  open(element: string, attributes: Attributes): void {
    if (!this.inSheetData) this.inSheetData = element === 'sheetData';
    else if (element === 'c') this.startCell(attributes);
    else if (element === 'v') this.startValue();
    else if (element === 'row') this.startRow(attributes);
    else if (element === 'f') this.startFormula(attributes);
    else this.inlineString.open(element);
  }

  text(text: string): void {
    if (this.inValue) this.rawValue += text;
    else if (!this.inFormula) this.inlineString.add(text);
    else if (this.formula.length <= MAX_FORMULA_LENGTH) this.formula += text;

    const cellLength = this.inlineString.length + (this.rawValue?.length ?? 0);
    this.checkRowLength(this.rowTextLength + cellLength);
  }

  close(element: string): void {
    if (!this.inSheetData) return;

    if (element === 'v') this.inValue = false;
    else if (element === 'c') this.endCell();
    else if (element === 'f') this.inFormula = false;
    else if (element === 'sheetData') this.endSheetData();
    else this.inlineString.close(element);
  }

  private startRow({ r: rowNumber, hidden }: Attributes): void {
    const previousLine = this.row.line;
    const line = rowNumber === undefined ? previousLine + 1 : Number(rowNumber);
    // Some programs write a `<row>` for each cell, so a row ends only where another starts.
    if (line === previousLine && line > 0) return;

    if (!Number.isSafeInteger(line) || line <= previousLine) {
      throw damagedError(`its rows are out of order after row ${previousLine}`);
    }

    this.endRow(line);
    if (hidden !== undefined && isTrue(hidden)) this.row.isHidden = true;
  }

  private endSheetData(): void {
    this.inSheetData = false;
    this.endRow(this.row.line + 1);
  }

  private endRow(nextLine: number): void {
    const { row } = this;
    const { archive } = this.workbook;

    // A single cell far to the right makes a long row out of few bytes.
    archive.countUnpacked(row.cells.length);

    // No later limit sees a blank row, though a shared string of spaces can make it long.
    if (isBlank(row)) archive.countUnpacked(this.rowTextLength);
    else this.rows.push(row);

    this.row = { cells: [], values: [], line: nextLine };
    this.rowTextLength = 0;
    this.position = -1;
  }

  private startCell(attributes: Attributes): void {
    const reference = attributes.r;
    const position = reference === undefined ? this.position + 1 : positionOf(reference);
    if (position <= this.position) {
      throw damagedError(`the cells of row ${this.row.line} are out of order`);
    }

    this.position = position;
    this.attributes = attributes;
    this.formulaAttributes = undefined;
    this.rawValue = undefined;
  }

  private startValue(): void {
    this.inValue = true;
    this.rawValue = '';
  }

  private startFormula(attributes: Attributes): void {
    this.formulaAttributes = attributes;
    this.formula = '';
    this.inFormula = true;
  }

  private endCell(): void {
    const { attributes, formulaAttributes, rawValue } = this;
    const hasFormula = formulaAttributes !== undefined;
    const inlineString = this.inlineString.take();

    const cell = decodeCell({ attributes, hasFormula, rawValue, inlineString }, this.workbook);
    if (cell) this.addCell(cell);
    if (hasFormula) this.noteSum(formulaAttributes, cell !== undefined);
  }

  private noteSum(formulaAttributes: Attributes, isFilled: boolean): void {
    const { row, position } = this;
    const location = { sheetName: this.sheet.name, line: row.line, position };
    const sum = this.sumFinder.find(decodeText(this.formula), formulaAttributes, location);
    if (!sum || !isFilled) return;

    // A shared formula gives each of many short cells a long list, which is kept and checked.
    const size = (sum.addedRows?.length ?? 0) * BYTES_PER_ADDED_ROW;
    this.workbook.archive.countUnpacked(size);
    this.rowTextLength += size;
    this.checkRowLength(this.rowTextLength);
    (row.sums ??= []).push(sum);
  }

  private addCell(cell: Cell): void {
    const { row, position } = this;
    const { fields } = this.workbook.archive.limits;
    if (position >= fields) throw new LimitError('fields', fields, row.line);

    this.rowTextLength += cell.text.length;
    this.checkRowLength(this.rowTextLength);

    setCell(row, position, cell);
    this.rawValue = undefined;
  }

  private checkRowLength(length: number): void {
    const { record } = this.workbook.archive.limits;
    if (length > record) throw new LimitError('record', record, this.row.line);
  }
}

export function setCell({ cells, values }: SheetRow, position: number, cell: Cell): void {
  while (cells.length < position) cells.push('');
  cells[position] = cell.text;
  values[position] = cell.value;
}

export function isBlank({ cells, values }: SheetRow): boolean {
  return cells.every((cell, position) => values[position] === undefined && cell.trim() === '');
}
