import { TextDialect, type BodyType, type OutputMessage } from '#core/public';
import { Numeral } from '../shared/numeral';
import { gridOf, type Grid } from '../table/grid';
import type { CsvOptions } from './csv-options';
import { FormulaEscaper } from './formula-escaper';
import {
  createFastLineWriter,
  createUnquotedLineWriter,
  lineWriter,
  type FastLineWriter,
  type LineFormat,
  type LineWriter,
} from './line-writer';

export const BYTE_ORDER_MARK = '\uFEFF';

/** Turns the items of one type into the text of a CSV file. */
export interface RowFormatter {
  /** The byte-order mark and the header line, as far as the options ask for them. */
  readonly startOfFile: string;
  /** The line for one item, from its plain data. */
  readonly formatRow: (plain: unknown) => string;
}

/** Writes CSV with one delimiter. It is prepared once, and serves all types and responses. */
export class CsvWriter {
  readonly writeHeaderLine: LineWriter;
  readonly writeRecordLine: LineWriter;
  private readonly dialect: TextDialect;
  private readonly plainOptions: Parameters<BodyType['toPlain']>[1];
  private readonly formatters = new WeakMap<BodyType, RowFormatter>();
  /** Undefined with `escapeFormulas: false`. */
  private readonly escaper: FormulaEscaper | undefined;
  /** Undefined where the options rule out the fast path. */
  private readonly tryFastLine: FastLineWriter | undefined;

  constructor(
    delimiter: string,
    private readonly options: CsvOptions,
  ) {
    const { newline = '\r\n', quoteAll = false, locale, timeZone, nulls } = options;
    const format = { delimiter, newline, quoteAll };
    const hasHeader = options.header !== false;

    this.dialect = new TextDialect({ locale, timeZone, separator: delimiter });
    this.plainOptions = { dialect: this.dialect, wrapDecimal: (text) => new Numeral(text) };
    this.escaper = options.escapeFormulas === false ? undefined : new FormulaEscaper(delimiter);
    this.writeHeaderLine = this.createLineWriter({ ...format, detectable: true });
    this.writeRecordLine = this.createLineWriter({ ...format, nulls, detectable: !hasHeader });

    const allowsFastPath = !nulls && options.quote !== false;
    this.tryFastLine = allowsFastPath ? createFastLineWriter(format, this.dialect) : undefined;
  }

  /** A value's data, as `formatRow` takes it. */
  toPlain(value: unknown, type: BodyType): unknown {
    return type.toPlain(value, this.plainOptions);
  }

  /** `rows` matters only for an `Object`, whose columns are the keys found there. */
  formatterFor(type: BodyType, rows: readonly unknown[], output: OutputMessage): RowFormatter {
    const hasFixedColumns = type.kind !== 'any' && !output.columns;
    const cached = hasFixedColumns ? this.formatters.get(type) : undefined;
    if (cached) return cached;

    const formatter = this.createFormatter(gridOf(type, rows, output));
    if (hasFixedColumns) this.formatters.set(type, formatter);
    return formatter;
  }

  private createLineWriter(format: LineFormat): LineWriter {
    const { quote, trim } = this.options;
    return quote === false ? createUnquotedLineWriter(format, trim ?? true) : lineWriter(format);
  }

  private createFormatter({ columns, valuesOf }: Grid): RowFormatter {
    // In plain data a big integer is a string, but its minus sign starts no formula.
    const isBigIntColumn = columns.map(({ type }) => type?.kind === 'bigint' && !type.text);
    const formatCell = (value: unknown, position: number): string =>
      isBigIntColumn[position] && typeof value === 'string' ? value : this.formatValue(value);

    return {
      startOfFile: this.formatStartOfFile(columns.map(({ heading }) => heading)),
      formatRow: (plain): string => {
        const values = valuesOf(plain);
        return this.tryFastLine?.(values) ?? this.writeRecordLine(values.map(formatCell));
      },
    };
  }

  private formatStartOfFile(headings: readonly string[]): string {
    const bom = this.options.bom ? BYTE_ORDER_MARK : '';
    const hasHeader = this.options.header !== false && headings.length > 0;
    if (!hasHeader) return bom;
    return bom + this.writeHeaderLine(headings.map((heading) => this.escapeFormulas(heading)));
  }

  /** One value of plain data as a cell's text, before any quotes are put around it. */
  formatValue(value: unknown): string {
    if (typeof value === 'string') return this.escapeFormulas(value);
    if (typeof value === 'number') return this.dialect.formatNumber(value);
    if (value instanceof Numeral) return this.dialect.formatNumeral(value.text);
    if (value === undefined || value === null) return '';
    return this.escapeFormulas(JSON.stringify(value));
  }

  private escapeFormulas(text: string): string {
    return this.escaper ? this.escaper.escape(text) : text;
  }
}
