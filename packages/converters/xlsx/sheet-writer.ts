import { types } from 'node:util';
import type { TextDialect } from '#core/public';
import type { Grid, GridColumn } from '../table/grid';
import { lettersOf } from '../table/letters';
import { encodeText } from './cell-text';
import { generalText } from './number-format';
import { DECLARATION, MAIN_NAMESPACE, STYLE } from './package-parts';
import { isoText, toSerial } from './serial-dates';
import { TOO_LONG } from './sheet-cells';
import type { XlsxOptions } from './xlsx-options';

const [MAX_ROWS, MAX_COLUMNS, MAX_TEXT_LENGTH] = [1_048_576, 16_384, 32_767];
/** From here on, the general format shows a whole number with an exponent. */
const SHOWN_SHORTENED = 1e11;
/** Text that a spreadsheet would take for a formula or a number as soon as its cell is edited, or that we would for a blank. */
const NEEDS_QUOTE = /^(?:[=+\-@'\d]|\s*$)/;
const [NARROWEST, WIDEST, DAY_WIDTH, MOMENT_WIDTH] = [10, 60, 12, 20];

/** Writes one sheet's XML, row by row. The rows come as plain data that has kept its dates. */
export class SheetWriter {
  readonly end = '</sheetData></worksheet>';
  private readonly letters: readonly string[];
  private readonly nulls: ReadonlySet<string>;
  private line = 0;

  constructor(
    private readonly grid: Grid,
    private readonly options: XlsxOptions,
    private readonly dialect: TextDialect,
  ) {
    if (grid.columns.length > MAX_COLUMNS)
      throw new RangeError(
        `Can't write ${grid.columns.length} columns: a sheet has ${MAX_COLUMNS} at most.`,
      );
    this.letters = grid.columns.map((_, position) => lettersOf(position));
    this.nulls = new Set(options.nulls);
  }

  /** All before the first record. The columns are made wide enough for the `sample`. */
  start(sample: readonly unknown[]): string {
    const { columns, valuesOf } = this.grid;
    const rows = sample.map(valuesOf);
    const widths = columns.map(
      (column, at) =>
        `<col min="${at + 1}" max="${at + 1}" width="${widthOf(
          column,
          rows.map((values) => values[at]),
        )}" customWidth="1"/>`,
    );
    const hasHeader = this.options.header !== false && columns.length > 0;
    const frozen =
      '<sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>';
    const headings = (): string =>
      this.rowOf(
        columns.map(({ heading }) => heading || undefined),
        STYLE.heading,
      );
    return `${DECLARATION}<worksheet xmlns="${MAIN_NAMESPACE}">${hasHeader ? frozen : ''}${widths.length > 0 ? `<cols>${widths.join('')}</cols>` : ''}<sheetData>${hasHeader ? headings() : ''}`;
  }

  row(plain: unknown): string {
    return this.rowOf(this.grid.valuesOf(plain));
  }

  private rowOf(values: readonly unknown[], style?: string): string {
    if (++this.line > MAX_ROWS)
      throw new RangeError(
        `Can't write more than ${MAX_ROWS} rows in a sheet. Ask for another format.`,
      );
    // Unlike String(n), toFixed leaves nothing in V8's cache of numbers, which only a full collection clears.
    const line = this.line.toFixed();
    let cells = '';
    for (let at = 0; at < values.length; at++) {
      const value = values[at];
      // An empty cell that is marked as text keeps a row from being blank and, with no header, shows where it ends.
      const marksEnd = at === values.length - 1 && (cells === '' || this.options.header === false);
      const isEmpty = value === undefined || value === null || value === '';
      if (!isEmpty || marksEnd)
        cells += `<c r="${this.letters[at] as string}${line}"${this.content(isEmpty ? '' : value, at, style)}</c>`;
    }
    return `<row r="${line}">${cells}</row>`;
  }

  /** A cell from its attributes on. */
  private content(value: unknown, at: number, style: string | undefined): string {
    if (typeof value === 'string') return this.text(value, at, style);
    if (typeof value === 'number' || typeof value === 'bigint') return this.number(value, at);
    if (typeof value === 'boolean') return ` t="b"><v>${value ? 1 : 0}</v>`;
    if (types.isDate(value)) return this.date(value, at);
    return this.text(
      JSON.stringify(value, (_, each: unknown) =>
        typeof each === 'bigint' ? each.toString() : each,
      ),
      at,
    );
  }

  private text(text: string, at: number, given?: string): string {
    if (text.length > MAX_TEXT_LENGTH) {
      throw new RangeError(
        `Can't write cell ${this.letters[at] as string}${this.line}: it has ${text.length} characters, and a cell holds ${MAX_TEXT_LENGTH}. Ask for another format.`,
      );
    }
    const style =
      given ??
      (NEEDS_QUOTE.test(text) || (this.nulls.size > 0 && this.nulls.has(text.trim()))
        ? STYLE.quoted
        : STYLE.plain);
    return `${style} t="inlineStr"><is><t${/^\s|\s$|\n/.test(text) ? ' xml:space="preserve"' : ''}>${encodeText(text)}</t></is>`;
  }

  private number(value: number | bigint, at: number): string {
    const size = Math.abs(Number(value));
    const isWhole = typeof value === 'bigint' || Number.isSafeInteger(value);
    if (isWhole && size >= TOO_LONG) return this.text(value.toString(), at);
    if (this.nulls.size > 0 && this.nulls.has(generalText(Number(value))))
      return this.text(this.dialect.formatNumber(Number(value)), at, STYLE.quoted);
    return `${isWhole && size >= SHOWN_SHORTENED ? STYLE.digits : ''}><v>${value}</v>`;
  }

  private date(date: Date, at: number): string {
    const isDay = this.grid.columns[at]?.type?.constraints.format === 'date';
    const serial = toSerial(isDay ? date : this.dialect.clockAt(date));
    if (serial === undefined) return this.text(isDay ? isoText(date) : date.toISOString(), at);
    return `${isDay ? STYLE.day : STYLE.moment}><v>${serial}</v>`;
  }
}

function widthOf({ heading, type }: GridColumn, values: readonly unknown[]): number {
  const hasDates = type
    ? type.kind === 'date' || type.kind === 'any'
    : values.some((value) => value === undefined || value === null || types.isDate(value));
  const forDates = !hasDates
    ? NARROWEST
    : type?.constraints.format === 'date'
      ? DAY_WIDTH
      : MOMENT_WIDTH;
  const lengths = values.map((value) =>
    typeof value === 'string' || typeof value === 'number' || typeof value === 'bigint'
      ? String(value).length
      : 0,
  );
  return Math.min(
    Math.max(forDates, heading.length + 3, ...lengths.map((length) => length + 2)),
    WIDEST,
  );
}
