import { TextDialect, type BodyType, type Limits } from '#core/public';
import { gridOf, type Grid } from '../table/grid';
import type { CsvOptions } from './csv-options';
import { FormulaGuard } from './formula-guard';
import { lineWriter, plainLineWriter, unquotedLineWriter, type LineFormat } from './line-writer';

/** Writes the rows of one file. They come as plain data. */
export interface Sheet {
  /** The byte-order mark and the header, as far as they are wanted. */
  readonly start: string;
  readonly row: (plain: unknown) => string;
}

/** Prepared for one separator. */
export class CsvWriter {
  private readonly sheets = new WeakMap<BodyType, Sheet>();
  readonly dialect: TextDialect;
  private readonly guard: (text: string) => string;
  private readonly headerLine: (cells: readonly string[]) => string;
  private readonly rowLine: (cells: readonly string[]) => string;

  private readonly plainLine: ((values: readonly unknown[]) => string | undefined) | undefined;

  constructor(
    delimiter: string,
    private readonly options: CsvOptions,
  ) {
    const { newline = '\r\n', quoteAll = false, locale, timeZone, nulls } = options;
    const formulas = new FormulaGuard(delimiter);
    const writerOf = (format: LineFormat): ((cells: readonly string[]) => string) =>
      options.quote === false
        ? unquotedLineWriter(format, options.trim ?? true)
        : lineWriter(format);
    this.dialect = new TextDialect({ locale, timeZone, separator: delimiter });
    this.guard =
      options.escapeFormulas === false
        ? (text): string => text
        : (text): string => formulas.guard(text);
    this.headerLine = writerOf({ delimiter, newline, quoteAll, detectable: true });
    this.rowLine = writerOf({
      delimiter,
      newline,
      quoteAll,
      nulls,
      detectable: options.header === false,
    });
    if (!nulls && options.quote !== false)
      this.plainLine = plainLineWriter({ delimiter, newline, quoteAll }, this.dialect);
  }

  /** The columns of an `Object` are the keys found in `rows`. */
  sheetFor(type: BodyType, rows: readonly unknown[], limits?: Limits): Sheet {
    let sheet = this.sheets.get(type);
    if (sheet) return sheet;
    sheet = this.sheetOf(gridOf(type, rows, limits));
    if (type.kind !== 'any') this.sheets.set(type, sheet);
    return sheet;
  }

  private sheetOf({ columns, valuesOf }: Grid): Sheet {
    // A big integer's digits are a number, and need no guard.
    const isDigits = columns.map(({ type }) => type?.kind === 'bigint' && !type.text);
    const cell = (value: unknown, index: number): string =>
      isDigits[index] && typeof value === 'string' ? value : this.cell(value);
    return {
      start: this.start(columns.map(({ heading }) => heading)),
      row: (plain): string => {
        const values = valuesOf(plain);
        return this.plainLine?.(values) ?? this.rowLine(values.map(cell));
      },
    };
  }

  private start(names: readonly string[]): string {
    const header =
      this.options.header === false || names.length === 0
        ? ''
        : this.headerLine(names.map(this.guard));
    return this.options.bom ? `\uFEFF${header}` : header;
  }

  private cell(value: unknown): string {
    if (typeof value === 'string') return this.guard(value);
    if (typeof value === 'number') return this.dialect.formatNumber(value);
    return value === undefined || value === null ? '' : this.guard(JSON.stringify(value));
  }
}
