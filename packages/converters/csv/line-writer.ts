import { stringify } from 'csv-stringify/sync';
import type { TextDialect } from '#core/public';
import { DELIMITERS, inPattern } from './csv-options';

export interface LineFormat {
  readonly delimiter: string;
  readonly newline: string;
  readonly quoteAll: boolean;
  /** Reading will find the separator by these lines, so no other one may stand bare in them. */
  readonly detectable: boolean;
  /** What reading takes for an empty cell, unless it is quoted. */
  readonly nulls?: readonly string[] | undefined;
}

/** The cells that would not read back without quotes. */
export function needsQuotes({ delimiter, detectable, nulls = [] }: LineFormat): RegExp {
  const separators = (detectable ? [delimiter, ...DELIMITERS] : [delimiter]).map(inPattern);
  const markers = nulls
    .filter(Boolean)
    .map((marker) => `|^${marker.split('').map(inPattern).join('')}$`);
  return new RegExp(
    `["\\r\\n${separators.join('')}]|^\\s|\\s$${detectable ? '|^[sS][eE][pP]=' : ''}${markers.join('')}`,
  );
}

/** Prepares the function that writes one row. Plain cells need at most quotes around them; csv-stringify escapes the rest. */
export function lineWriter(format: LineFormat): (cells: readonly string[]) => string {
  const { delimiter, newline, quoteAll } = format;
  const quoted = needsQuotes(format);
  const escape = (cells: readonly string[]): string =>
    stringify([cells], {
      delimiter,
      record_delimiter: newline,
      quoted: quoteAll,
      quoted_empty: quoteAll || undefined,
      quoted_match: quoted,
    });
  if (quoteAll) {
    const [between, end] = [`"${delimiter}"`, `"${newline}`];
    return (cells) => {
      let line = '';
      for (let index = 0; index < cells.length; index++) {
        const cell = cells[index] as string;
        if (cell.includes('"')) return escape(cells);
        line += (index > 0 ? between : '"') + cell;
      }
      return line === '' ? newline : line + end;
    };
  }
  return (cells) => {
    let line = '';
    for (let index = 0; index < cells.length; index++) {
      const cell = cells[index] as string;
      if (index > 0) line += delimiter;
      if (!quoted.test(cell)) line += cell;
      else if (cell.includes('"')) return escape(cells);
      else line += `"${cell}"`;
    }
    // Bare separators would be skipped as a blank row.
    return line.length === cells.length - 1 ? `""${line}${newline}` : line + newline;
  };
}

/** Most rows need neither quotes of their own nor a formula's guard, which one look at each cell shows. It gives nothing for any other. */
export function plainLineWriter(
  { delimiter, newline, quoteAll }: Omit<LineFormat, 'detectable'>,
  dialect: TextDialect,
): (values: readonly unknown[]) => string | undefined {
  const marks = `"\\r\\n${[delimiter, ...DELIMITERS].map(inPattern).join('')}`;
  const plainText = new RegExp(`^(?![sS][eE][pP]=)[^\\s'=+\\-@${marks}][^${marks}]*(?<!\\s)$`);
  const quote = quoteAll ? '"' : '';
  const [between, end] = [quote + delimiter + quote, quote + newline];
  const isUsual = DELIMITERS.includes(delimiter);
  const textOf = (value: unknown): string | undefined => {
    if (typeof value === 'string') return plainText.test(value) ? value : undefined;
    if (typeof value === 'boolean') return value ? 'true' : 'false';
    if (typeof value !== 'number') return value === undefined || value === null ? '' : undefined;
    const number = dialect.formatNumber(value);
    return number.includes(',') ? undefined : number;
  };
  return (values) => {
    // A row that starts with an empty cell may be all empty.
    let line = isUsual && textOf(values[0]);
    if (!line) return undefined;
    for (let index = 1; index < values.length; index++) {
      const text = textOf(values[index]);
      if (text === undefined) return undefined;
      line += between + text;
    }
    return quote + line + end;
  };
}

/** For a file in which quotes are text. Nothing can be escaped there, so what would not read back is an error. */
export function unquotedLineWriter(
  format: LineFormat,
  trim: boolean,
): (cells: readonly string[]) => string {
  const { delimiter, newline, nulls = [] } = format;
  const isLost = (cell: string): boolean =>
    cell.includes(delimiter) ||
    /[\r\n]/.test(cell) ||
    (trim && cell !== cell.trim()) ||
    (cell !== '' && nulls.includes(cell));
  return (cells) => {
    const lost = cells.findIndex(isLost);
    if (lost < 0 && cells.some(Boolean)) return cells.join(delimiter) + newline;
    const what =
      lost < 0
        ? 'an empty row'
        : `column ${lost + 1}, which holds the separator, a line break, outer space or one of the nulls,`;
    throw new TypeError(`Can't write ${what} with quote: false, since it would not read back.`);
  };
}
