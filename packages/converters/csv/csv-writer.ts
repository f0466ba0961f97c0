import { TextDialect, type BodyType } from '#core/public';
import { tableOf, VALUE_COLUMN } from '../shared/columns';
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
    if (type.kind === 'any') return this.untypedSheet(rows);
    let sheet = this.sheets.get(type);
    if (!sheet) this.sheets.set(type, (sheet = this.typedSheet(type)));
    return sheet;
  }

  private typedSheet(type: BodyType): Sheet {
    const { columns } = tableOf(type);
    const cells = columns.map(({ path, type: { kind } }): ((plain: unknown) => string) => {
      const format =
        kind === 'bigint'
          ? (digits: unknown): string => (digits as string | undefined) ?? ''
          : (value: unknown): string => this.cell(value);
      const [key] = path;
      if (key !== undefined && path.length === 1 && !(key in Object.prototype)) {
        return (plain) => format((plain as Record<string, unknown>)[key]);
      }
      return (plain) => format(path.reduce(member, plain));
    });
    return {
      start: this.start(columns.map(({ name }) => name)),
      row: (plain) => this.rowLine(cells.map((cell) => cell(plain))),
    };
  }

  private untypedSheet(rows: readonly unknown[]): Sheet {
    const names = new Set<string>();
    for (const row of rows) for (const name of flatten(row).keys()) names.add(name);
    return {
      start: this.start([...names]),
      row: (plain): string => {
        const values = flatten(plain);
        const late = [...values.keys()].find((name) => !names.has(name));
        if (late === undefined) return this.rowLine([...names].map((name) => this.cell(values.get(name))));
        throw new TypeError(
          `Can't write the key "${late}": the CSV header came from the first item. Declare the item's type.`,
        );
      },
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

function member(data: unknown, key: string): unknown {
  return isObject(data) && Object.hasOwn(data, key) ? data[key] : undefined;
}

function isObject(data: unknown): data is Record<string, unknown> {
  return typeof data === 'object' && data !== null && !Array.isArray(data);
}

/** Untyped data by its dotted column names. */
function flatten(data: unknown, prefix = '', values = new Map<string, unknown>()): Map<string, unknown> {
  if (!isObject(data)) return values.set(VALUE_COLUMN, data);
  for (const [key, value] of Object.entries(data)) {
    if (isObject(value) && Object.keys(value).length > 0) flatten(value, `${prefix}${key}.`, values);
    else if (values.has(prefix + key))
      throw new TypeError(`Can't write two values in the CSV column "${prefix}${key}".`);
    else values.set(prefix + key, value);
  }
  return values;
}
