import { TextDialect, type BodyType } from '#core/public';
import { gridOf, type Grid } from '../table/grid';
import type { CsvOptions } from './csv-options';
import { guard } from './formula-guard';
import { lineWriter } from './line-writer';

/** Writes the rows of one file. They come as plain data. */
export interface Sheet {
  /** The byte-order mark and the header, as far as they are wanted. */
  readonly start: string;
  readonly row: (plain: unknown) => string;
}

/** Prepared for one separator. */
export class CsvWriter {
  private readonly sheets = new WeakMap<BodyType, Sheet>();
  private readonly dialect: TextDialect;
  private readonly guard: (text: string) => string;
  private readonly headerLine: (cells: readonly string[]) => string;
  private readonly rowLine: (cells: readonly string[]) => string;

  constructor(
    delimiter: string,
    private readonly options: CsvOptions,
  ) {
    const format = { delimiter, newline: options.newline ?? '\r\n', quoteAll: options.quoteAll ?? false };
    this.dialect = new TextDialect({ locale: options.locale, separator: delimiter });
    this.guard = options.escapeFormulas === false ? (text): string => text : guard;
    this.headerLine = lineWriter({ ...format, detectable: true });
    this.rowLine = lineWriter({ ...format, detectable: options.header === false });
  }

  /** The columns of an `Object` are the keys found in `rows`. */
  sheetFor(type: BodyType, rows: readonly unknown[]): Sheet {
    let sheet = this.sheets.get(type);
    if (sheet) return sheet;
    sheet = this.sheetOf(gridOf(type, rows));
    if (type.kind !== 'any') this.sheets.set(type, sheet);
    return sheet;
  }

  private sheetOf({ columns, valuesOf }: Grid): Sheet {
    // A big integer's digits are a number, and need no guard.
    const isDigits = columns.map(({ type }) => type?.kind === 'bigint');
    const cell = (value: unknown, index: number): string =>
      isDigits[index] && typeof value === 'string' ? value : this.cell(value);
    return {
      start: this.start(columns.map(({ heading }) => heading)),
      row: (plain) => this.rowLine(valuesOf(plain).map(cell)),
    };
  }

  private start(names: readonly string[]): string {
    const header = this.options.header === false || names.length === 0 ? '' : this.headerLine(names.map(this.guard));
    return this.options.bom ? `\uFEFF${header}` : header;
  }

  private cell(value: unknown): string {
    if (typeof value === 'string') return this.guard(value);
    if (typeof value === 'number') return this.dialect.formatNumber(value);
    return value === undefined || value === null ? '' : JSON.stringify(value);
  }
}
