// The last steps of finding a table in a file, which CSV and workbooks share.
import { ReadError, type TextDialect } from '#core/public';
import { PartErrors } from '../shared/part-errors';
import { emptyFileError } from './header';
import { Layout } from './layout';
import { countFilled, type CellFormat, type Row } from './row';
import type { TableSpec } from './table-spec';

export interface DetectedTable {
  readonly layout: Layout;
  /** The index of the first record among the file's rows. Any titles and the header precede it. */
  readonly firstRecordIndex: number;
}

/**
 * The table of a type that declares no columns, such as `Object`. Its first row is the header,
 * unless the Content-Type or the options say that there is none.
 */
export function detectUntypedTable(
  firstRow: Row,
  spec: TableSpec,
  format: CellFormat,
): DetectedTable {
  const noColumns = firstRow.cells.map(() => undefined);

  if (!hasUntypedHeader(spec)) {
    return { layout: new Layout(spec, format, noColumns, undefined), firstRecordIndex: 0 };
  }
  if (countFilled(firstRow.cells) === 0) throw emptyFileError();
  return { layout: new Layout(spec, format, noColumns, firstRow), firstRecordIndex: 1 };
}

export function hasUntypedHeader({ headerParameter, prefersNoHeader }: TableSpec): boolean {
  return headerParameter ? headerParameter === 'present' : !prefersNoHeader;
}

/** The rows above a header are skipped as titles. This refuses one that may be a record instead. */
export function refuseRecordsAboveHeader(
  rowsAbove: readonly Row[],
  header: Row,
  layout: Layout,
  dialect: TextDialect,
): void {
  const record = rowsAbove.find((row) => mayBeRecord(row, header, layout, dialect));
  if (!record) return;

  throw new ReadError(
    `This row stands above the header of line ${header.line}, but may be data. ` +
      'Move it below the header, or remove it.',
    { line: record.line, hint: "The converter's option skipRow leaves it out." },
  );
}

function mayBeRecord(row: Row, header: Row, layout: Layout, dialect: TextDialect): boolean {
  const filledCells = row.cells.filter((cell) => cell !== '');

  // As in `Account:,12345`.
  const isLabelAndValue = filledCells.length <= 2 && /[:：]$/.test(filledCells[0]?.trim() ?? '');
  if (isLabelAndValue) return false;

  if (filledCells.length >= countFilled(header.cells)) return true;

  // One filled cell is a title, even though Excel pads its row to the table's width.
  if (filledCells.length <= 1) return false;

  const hasTableWidth = layout.format.isSparse || row.cells.length === header.cells.length;
  return hasTableWidth && isValidRecord(row, layout, dialect);
}

function isValidRecord(row: Row, layout: Layout, dialect: TextDialect): boolean {
  const data = layout.toData(row, new PartErrors());
  try {
    layout.spec.rowType.fromText(data, { dialect });
    return true;
  } catch {
    return false;
  }
}
