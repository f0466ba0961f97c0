// Rows that would pass for records, but are something else.
import { ReadError, type BodyType, type TextDialect } from '#core/public';
import { PartErrors } from '../shared/part-errors';
import { columnNamed, namePatternOf, normalize } from './column-names';
import type { Expectation } from './expectation';
import { countFilled, type CellFormat, type Row } from './row';

/** As much of a `Layout` as tells whether a row is a record. */
interface RowReading {
  readonly format: CellFormat;
  toData(row: Row, broken: PartErrors): unknown;
}

/** The rows above a header are skipped as titles, so none may be a record. */
export function refuseRecordsAbove(
  above: readonly Row[],
  header: Row,
  layout: RowReading,
  type: BodyType,
  dialect: TextDialect,
): void {
  const isRecord = (row: Row): boolean => {
    const filled = row.cells.filter((cell) => cell !== '');
    if (filled.length <= 2 && /[:：]$/.test(filled[0]?.trim() ?? '')) return false;
    if (filled.length >= countFilled(header.cells)) return true;
    // One filled cell is a title, though Excel pads it to the table's width.
    const hasWidth =
      filled.length > 1 && (layout.format.sparse || row.cells.length === header.cells.length);
    return hasWidth && binds(layout.toData(row, new PartErrors()), type, dialect);
  };
  const record = above.find(isRecord);
  if (!record) return;
  const message = `This row stands above the header of line ${header.line}, but may be data. Move it below the header, or remove it. The converter's option skipRow leaves it out.`;
  throw new ReadError(message, { line: record.line });
}

function binds(data: unknown, type: BodyType, dialect: TextDialect): boolean {
  try {
    type.fromText(data, { dialect });
    return true;
  } catch {
    return false;
  }
}

/** Prepares the test for a header among the records, as when files are joined. It gives the fault. */
export function laterHeaderCheck(
  expected: Expectation,
  format: CellFormat,
  header: Row | undefined,
  width: number,
): (cells: readonly string[]) => string | undefined {
  const repeats = header && repeatCheck(header, width);
  const namesColumns = namingCheck(expected, format);
  const what = header
    ? `The header of line ${header.line} is repeated here`
    : 'This row is a header';
  const fault = `${what}, as when files are joined. Remove this row. The converter's option skipRow leaves it out.`;
  return (cells) => (repeats?.(cells) || namesColumns?.(cells) ? fault : undefined);
}

type Check = (cells: readonly string[]) => boolean;

/** The header's own cells again, in any order. */
function repeatCheck(header: Row, width: number): Check {
  const names = new Set(header.cells.slice(0, width).map(normalize));
  return (cells) => {
    const first = cells[0] as string;
    // Most rows are told from a header by a first cell that starts with a digit.
    if (
      first !== header.cells[0] &&
      (width === 1 || startsWithDigit(first) || !names.has(normalize(first)))
    )
      return false;
    const own = new Set(cells.slice(0, width).map(normalize));
    return own.size === names.size && [...own].every((name) => names.has(name));
  };
}

/** Whether the row would do as a header, whatever other columns it has. One name alone may well be a value. */
function namingCheck({ table, labelled }: Expectation, format: CellFormat): Check | undefined {
  if (!table || labelled === 'absent') return undefined;
  const mayName = namePatternOf(table);
  const needed = table.columns.filter(
    ({ required, position }) => required && position === undefined,
  );
  const fewest = Math.max(needed.length, 2);
  return (cells) => {
    let possible = 0;
    for (
      let index = 0;
      index < cells.length && possible + cells.length - index >= fewest;
      index++
    ) {
      if (mayName.test(cells[index] as string)) possible++;
    }
    if (possible < fewest) return false;
    const named = new Set(cells.flatMap((cell) => columnNamed(table, format.textOf(cell)) ?? []));
    return named.size > 1 && needed.every((column) => named.has(column));
  };
}

function startsWithDigit(cell: string): boolean {
  const code = cell.charCodeAt(0);
  return code >= 48 && code <= 57;
}
