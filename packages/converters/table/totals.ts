// Recognizes a last row such as `Total,,42.50`, which would otherwise pass for a record. It needs
// both signs: a label that says "total", and after it a cell that equals its column's sum.
import { ReadError } from '#core/public';
import { holdsNumber } from '../shared/is-compound';
import type { PartFault } from '../shared/part-errors';
import type { ColumnOrder } from './column-order';
import type { CellFormat, Row } from './row';
import type { TableSpec } from './table-spec';

const TOTAL_WORDS =
  'totals?|total[et]s?|totaal|totaux|sum|summ[ae]|somm[ae]|suma|' +
  'gesamt(?:summe|betrag|ergebnis)?|insgesamt|razem|итого|всего|合計|合计|总计|総計';
/** What may follow the word in a label: "Total due" is one, but "Total Recall" is not. */
const QUALIFIERS =
  '\\(.*\\)|\\d.*|\\p{Sc}|usd|eur|gbp|chf|for .*|of .*|all .*|amount|balance|due|sales|revenue|' +
  'income|expenses|costs?|paid|net|gross|value|hours|g[ée]n[ée]rale?|geral';
const TOTAL_LABEL = new RegExp(
  `^(?:(?:grand|sub|net)[ -]?)?(?:${TOTAL_WORDS})(?:[ :]+(?:${QUALIFIERS}))?[ :.]*$`,
  'iu',
);
const DIGIT_9 = 57;

/** A number with any grouping, and a short unit or sign on either side: `EUR 1.234,50`. */
const FORMATTED_AMOUNT = /^[^\d]{0,6}?(\d(?:[\d.,'’\s]{0,30}\d)?)[^\d]{0,6}$/;
/** Text up to this length, such as `NA`, may stand in a column of numbers. */
const MAX_PLACEHOLDER_LENGTH = 4;

/** By how much a cell that was rounded to two decimals may be off. */
const ROUNDING_ERROR = 0.005;
/** The tolerance grows by that error for each row, up to this many rows. */
const MAX_ROUNDED_CELLS = 50;
/** The relative error that adding up floating-point numbers may cause. */
const FLOAT_ERROR = 1e-12;

export const TOTAL_FAULT: PartFault = {
  reason: 'total',
  message: 'This row is a total of those above it, not a record. Remove it.',
  hint: "The converter's option totals: 'skip' leaves it out, as skipRow can.",
};
const SUBTOTAL_FAULT: PartFault = {
  message: 'This row is a subtotal, not a record. Remove it.',
  hint: "The converter's option skipRow leaves it out.",
};

export interface MarkedRow extends Row {
  /** The file itself proves that the row is a total, as a workbook's formula does. */
  readonly isTotal?: boolean;
}

/** What is wrong with a table that ended with a total. */
export interface TotalFault {
  readonly failure: ReadError;
  /** Set if the fault is about the total itself, which has not been passed on. */
  readonly total?: Row;
  /** Set if the fault is about a subtotal, which has already been passed on as a record. */
  readonly subtotal?: Row;
}

/** A number read in both ways, so that the file's decimal mark need not be known. */
interface Amount {
  withDecimalPoint: number;
  withDecimalComma: number;
}

/**
 * Keeps a last row that is a total from being read as a record. The rows pass through `push`, which
 * holds a total back until a later row shows that it isn't the last.
 */
export class TotalRowDetector {
  /** The sums of the rows that have no total's label. */
  private readonly recordSums: ColumnSums;
  /** The sums of the rows that have one: subtotals, or records of something named "Total". */
  private readonly subtotalSums: ColumnSums;
  private firstSubtotal: Row | undefined;
  /** Adding up is put off: a table that comes in one batch and has no total never needs it. */
  private rowsToAdd: readonly Row[] = [];
  /** `subtotal` is the first earlier row with a total's label, if the sum leaves such rows out. */
  private heldBack: { total: Row; subtotal: Row | undefined } | undefined;

  /** @param columnOrder Given where bad cells are expected, so that they don't hide a total. */
  constructor(columnOrder: ColumnOrder = []) {
    this.recordSums = new ColumnSums(columnOrder);
    this.subtotalSums = new ColumnSums(columnOrder);
  }

  /** Takes the next rows, and returns those that are known not to be the final total. */
  push(rows: readonly Row[]): readonly Row[] {
    const lastRow = rows.at(-1);
    if (!lastRow) return rows;

    const pendingRows = this.heldBack ? [this.heldBack.total, ...rows] : rows;
    this.heldBack = undefined;
    this.addToSums(this.rowsToAdd);

    if (findTotalLabel(lastRow) < 0) {
      this.rowsToAdd = rows;
      return pendingRows;
    }

    this.addToSums(rows.slice(0, -1));
    this.rowsToAdd = [lastRow];
    if (this.recordSums.matches(lastRow, this.subtotalSums)) {
      this.heldBack = { total: lastRow, subtotal: undefined };
    } else if (this.recordSums.matches(lastRow)) {
      this.heldBack = { total: lastRow, subtotal: this.firstSubtotal };
    }
    return this.heldBack ? pendingRows.slice(0, -1) : pendingRows;
  }

  /**
   * The fault of a table that ended with a total. With `totals: 'skip'` there is one only if the
   * table has a subtotal too, since that has already been passed on as a record.
   */
  end(format: CellFormat, totals: TableSpec['totals']): TotalFault | undefined {
    const skipsTotal = totals === 'skip';
    const row = skipsTotal ? this.heldBack?.subtotal : this.heldBack?.total;
    if (!row) return undefined;

    const { message, hint } = skipsTotal ? SUBTOTAL_FAULT : TOTAL_FAULT;
    const location = format.describeLocation?.(row.line, undefined);
    const failure = new ReadError(location ? `${location}: ${message}` : message, {
      line: row.line,
      hint,
    });
    return skipsTotal ? { failure, subtotal: row } : { failure, total: row };
  }

  private addToSums(rows: readonly MarkedRow[]): void {
    for (const row of rows) {
      if (row.isTotal) continue;

      if (findTotalLabel(row) < 0) {
        this.recordSums.add(row);
      } else {
        this.firstSubtotal ??= row;
        this.subtotalSums.add(row);
      }
    }
  }
}

/** The sum of each of a table's columns. */
class ColumnSums {
  /** By position. `undefined` until a column has had a number, and `null` once it has had text. */
  private readonly sums: (Amount | null | undefined)[] = [];
  private rowCount = 0;

  constructor(private readonly columnOrder: ColumnOrder) {}

  add({ cells }: Row): void {
    this.rowCount++;
    for (let position = 0; position < cells.length; position++) {
      const cell = cells[position] as string;
      const sum = this.sums[position];
      if (cell === '' || cell === '0' || sum === null) continue;

      const amount = parseAmount(cell);
      if (!amount) {
        if (this.showsTextColumn(cell, position)) this.sums[position] = null;
      } else if (sum) {
        sum.withDecimalPoint += amount.withDecimalPoint;
        sum.withDecimalComma += amount.withDecimalComma;
      } else {
        this.sums[position] = amount;
      }
    }
  }

  /**
   * Whether one of the row's cells equals its column's sum, plus that column's sum in `extraSums`.
   * Only cells after the label count: in `3,Total`, the number is an id.
   */
  matches(row: Row, extraSums?: ColumnSums): boolean {
    const labelPosition = findTotalLabel(row);

    return row.cells.some((cell, position) => {
      if (position <= labelPosition || cell === '') return false;

      const amount = parseAmount(cell);
      const sum = this.sums[position];
      if (!amount || !sum) return false;

      const extra = extraSums?.sums[position];
      const pointSum = sum.withDecimalPoint + (extra?.withDecimalPoint ?? 0);
      const commaSum = sum.withDecimalComma + (extra?.withDecimalComma ?? 0);
      return (
        this.isCloseTo(pointSum, amount.withDecimalPoint) ||
        this.isCloseTo(commaSum, amount.withDecimalComma)
      );
    });
  }

  /** In a column of numbers, text is only a bad cell, which a spreadsheet's sum passes over too. */
  private showsTextColumn(text: string, position: number): boolean {
    const type = this.columnOrder[position]?.type;
    return text.length > MAX_PLACEHOLDER_LENGTH && !(type && holdsNumber(type));
  }

  /** The cells were rounded for display, and so was their total. */
  private isCloseTo(sum: number, total: number): boolean {
    const roundedCells = Math.min(this.rowCount + 1, MAX_ROUNDED_CELLS);
    const tolerance = ROUNDING_ERROR * roundedCells + Math.abs(sum) * FLOAT_ERROR;
    return Math.abs(sum - total) <= tolerance;
  }
}

/** Whether a row has a total's label and a number after it, whatever the rows above add up to. */
export function looksLikeTotal(row: Row): boolean {
  const labelPosition = findTotalLabel(row);
  if (labelPosition < 0) return false;
  return row.cells.slice(labelPosition + 1).some((cell) => cell !== '' && parseAmount(cell));
}

/** The position of the cell that labels a row as a total, or -1. */
function findTotalLabel({ cells }: Row): number {
  // A label starts with a letter, so a look at the first character rules out numbers quickly.
  return cells.findIndex((cell) => cell.charCodeAt(0) > DIGIT_9 && TOTAL_LABEL.test(cell));
}

/** Reads a number with any unit and grouping. Undefined if the cell holds none. */
function parseAmount(cell: string): Amount | undefined {
  const number = Number(cell);
  if (!Number.isNaN(number)) {
    // Where the decimal mark is a comma, `1.250` is 1250.
    const mayBeGrouped = cell.at(-4) === '.';
    return { withDecimalPoint: number, withDecimalComma: mayBeGrouped ? number * 1000 : number };
  }

  const digits = FORMATTED_AMOUNT.exec(cell)?.[1];
  if (digits === undefined) return undefined;

  // Accountants write a negative amount in parentheses.
  const sign = /[-−(]/.test(cell) ? -1 : 1;
  return {
    withDecimalPoint: sign * Number(digits.replace(/[^\d.]/g, '')),
    withDecimalComma: sign * Number(digits.replace(/[^\d,]/g, '').replace(',', '.')),
  };
}
