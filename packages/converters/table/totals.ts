import { ReadError } from '#core/public';
import type { CellFormat, Row } from './row';

const WORDS =
  'totals?|total[et]s?|totaal|totaux|sum|summ[ae]|somm[ae]|suma|gesamt(?:summe|betrag|ergebnis)?|insgesamt|razem|итого|всего|合計|合计|总计|総計';
/** What may follow in a label, unlike in a title such as "Total Recall". */
const QUALIFIER =
  '\\(.*\\)|\\d.*|\\p{Sc}|usd|eur|gbp|chf|for .*|of .*|all .*|amount|balance|due|sales|revenue|income|expenses|costs?|paid|net|gross|value|hours|g[ée]n[ée]rale?|geral';
const LABEL = new RegExp(
  `^(?:(?:grand|sub|net)[ -]?)?(?:${WORDS})(?:[ :]+(?:${QUALIFIER}))?[ :.]*$`,
  'iu',
);
const AMOUNT = /^[^\d]{0,6}?(\d(?:[\d.,'’\s]{0,30}\d)?)[^\d]{0,6}$/;
/** The cells were rounded for show, and so was their sum. */
const ROUNDING = 0.005;

/** A column's sum under a decimal point and under a decimal comma. Which it has need not be known. */
type Sums = [number, number];

/** The sums of a table's columns. */
class ColumnSums {
  /** `null` for a column that holds other things than numbers. */
  private readonly sums: (Sums | null | undefined)[] = [];
  private count = 0;

  add({ cells }: Row): void {
    this.count++;
    for (let index = 0; index < cells.length; index++) {
      const cell = cells[index] as string;
      if (cell === '' || cell === '0' || this.sums[index] === null) continue;
      const amounts = amountsOf(cell);
      if (amounts) {
        const sums = (this.sums[index] ??= [0, 0]);
        sums[0] += amounts[0];
        sums[1] += amounts[1];
      } else if (cell.length > 4) this.sums[index] = null;
    }
  }

  /** Whether a cell after the row's label holds its column's sum, with that of `others`. In `3,Total`, the number is an id. */
  isIn(row: Row, others?: ColumnSums): boolean {
    const label = labelIn(row);
    const tolerance = ROUNDING * Math.min(this.count + 1, 50);
    return row.cells.some((cell, index) => {
      const amounts = (index > label && cell && amountsOf(cell)) || [];
      const sums =
        this.sums[index]?.map((sum, way) => sum + (others?.sums[index]?.[way] ?? 0)) ?? [];
      return sums.some(
        (sum, way) => Math.abs(sum - (amounts[way] ?? NaN)) <= tolerance + Math.abs(sum) * 1e-12,
      );
    });
  }
}

/** Keeps a last row that is labelled as a total, and holds a column's sum, from passing for a record. */
export class TotalWatch {
  private readonly records = new ColumnSums();
  /** The rows with such a label. They are subtotals, or records of something that is called Total. */
  private readonly labelled = new ColumnSums();
  private firstLabelled: Row | undefined;
  private uncounted: readonly Row[] = [];
  /** A total, until a row after it shows that it isn't the last. */
  private held: { total: Row; subtotal: Row | undefined } | undefined;

  /** Gives the rows that can be passed on. */
  pass(rows: readonly Row[]): readonly Row[] {
    const last = rows.at(-1);
    if (!last) return rows;
    const all = this.held ? [this.held.total, ...rows] : rows;
    this.held = undefined;
    this.addUp(this.uncounted);
    this.uncounted = rows;
    // Most tables come in one batch and have no total, and so are never added up.
    if (labelIn(last) < 0) return all;
    this.addUp(rows.slice(0, -1));
    this.uncounted = [last];
    if (this.records.isIn(last, this.labelled)) this.held = { total: last, subtotal: undefined };
    else if (this.records.isIn(last)) this.held = { total: last, subtotal: this.firstLabelled };
    return this.held ? all.slice(0, -1) : all;
  }

  /** The refusal of the last row, if it is a total. One that `skips` it still refuses a subtotal, which has passed for a record. */
  end(format: CellFormat, skips: boolean): ReadError | undefined {
    const row = skips ? this.held?.subtotal : this.held?.total;
    if (!row) return undefined;
    const { line } = row;
    const message = skips
      ? "This row is a subtotal, not a record. Remove it. The converter's option skipRow leaves it out."
      : "This row is a total of those above it, not a record. Remove it. The converter's option totals: 'skip' leaves it out, as skipRow can.";
    return new ReadError(format.where ? `${format.where(line, undefined)}: ${message}` : message, {
      line,
    });
  }

  private addUp(rows: readonly Row[]): void {
    for (const row of rows) {
      const isLabelled = labelIn(row) >= 0;
      if (isLabelled) this.firstLabelled ??= row;
      (isLabelled ? this.labelled : this.records).add(row);
    }
  }
}

/** The position of the cell that labels a row as a total, or -1. */
function labelIn({ cells }: Row): number {
  return cells.findIndex((cell) => cell.charCodeAt(0) > 57 && LABEL.test(cell));
}

/** With any unit and grouping. A short cell that is none, such as `NA`, leaves its column a column of numbers. */
function amountsOf(cell: string): Sums | undefined {
  const plain = Number(cell);
  if (!Number.isNaN(plain)) return [plain, cell.at(-4) === '.' ? plain * 1000 : plain];
  const digits = AMOUNT.exec(cell)?.[1];
  if (digits === undefined) return undefined;
  const sign = /[-−(]/.test(cell) ? -1 : 1;
  return [
    sign * Number(digits.replace(/[^\d.]/g, '')),
    sign * Number(digits.replace(/[^\d,]/g, '').replace(',', '.')),
  ];
}
