// Joins cells into a line of CSV. Each writer is prepared once, and then runs for every row.
import { stringify } from 'csv-stringify/sync';
import type { TextDialect } from '#core/public';
import { Numeral } from '../shared/numeral';
import { COMMON_DELIMITERS, escapeForRegExp } from './csv-options';

export interface LineFormat {
  readonly delimiter: string;
  readonly newline: string;
  readonly quoteAll: boolean;
  /**
   * A reader will detect the delimiter from these lines. So a cell needs quotes if it holds any
   * common delimiter, or looks like a `sep=` line.
   */
  readonly detectable: boolean;
  /** The texts that a reader takes for an empty cell, unless they are quoted. */
  readonly nulls?: readonly string[] | undefined;
}

/** Returns one line, with its line end. */
export type LineWriter = (cells: readonly string[]) => string;

/** Returns one line from a row's values, or `undefined` if the row needs a `LineWriter`. */
export type FastLineWriter = (values: readonly unknown[]) => string | undefined;

/** The pattern for `sep=` in any case. */
const SEP_PREFIX = '[sS][eE][pP]=';

/** A pattern for the cells that would not read back without quotes. */
export function needsQuotes({
  delimiter,
  detectable,
  nulls = [],
}: Pick<LineFormat, 'delimiter' | 'detectable' | 'nulls'>): RegExp {
  const delimiters = detectable ? [delimiter, ...COMMON_DELIMITERS] : [delimiter];
  const alternatives = [`[${specialCharactersOf(delimiters)}]`, '^\\s', '\\s$'];

  if (detectable) alternatives.push(`^${SEP_PREFIX}`);
  for (const marker of nulls.filter(Boolean)) {
    alternatives.push(`^${marker.split('').map(escapeForRegExp).join('')}$`);
  }
  return new RegExp(alternatives.join('|'));
}

/**
 * Creates the usual writer, which follows RFC 4180. It puts quotes around cells by itself, and
 * leaves a row to csv-stringify only if a cell has a quote inside it.
 */
export function lineWriter(format: LineFormat): LineWriter {
  const { delimiter, newline, quoteAll } = format;
  const mustBeQuoted = needsQuotes(format);
  const writeWithEscapes: LineWriter = (cells) =>
    stringify([cells], {
      delimiter,
      record_delimiter: newline,
      quoted: quoteAll,
      quoted_empty: quoteAll || undefined,
      quoted_match: mustBeQuoted,
    });
  if (quoteAll) return createQuoteAllWriter(format, writeWithEscapes);

  return (cells) => {
    let line = '';
    for (let position = 0; position < cells.length; position++) {
      const cell = cells[position] as string;
      if (position > 0) line += delimiter;

      if (!mustBeQuoted.test(cell)) line += cell;
      else if (cell.includes('"')) return writeWithEscapes(cells);
      else line += `"${cell}"`;
    }

    // A reader skips a line of bare delimiters as blank, so its first cell gets quotes.
    const hasOnlyDelimiters = line.length === cells.length - 1;
    return hasOnlyDelimiters ? `""${line}${newline}` : line + newline;
  };
}

function createQuoteAllWriter(format: LineFormat, writeWithEscapes: LineWriter): LineWriter {
  const betweenCells = `"${format.delimiter}"`;
  const lineEnd = `"${format.newline}`;

  return (cells) => {
    if (cells.length === 0) return format.newline;

    let line = '';
    for (let position = 0; position < cells.length; position++) {
      const cell = cells[position] as string;
      if (cell.includes('"')) return writeWithEscapes(cells);
      line += (position > 0 ? betweenCells : '"') + cell;
    }
    return line + lineEnd;
  };
}

/**
 * Creates the fast path. In most rows no cell needs quotes or starts like a formula, and a single
 * test for each cell shows that.
 */
export function createFastLineWriter(
  { delimiter, newline, quoteAll }: Omit<LineFormat, 'detectable'>,
  dialect: TextDialect,
): FastLineWriter | undefined {
  // An unusual delimiter, such as `-` or `.`, may occur in a number.
  if (!COMMON_DELIMITERS.includes(delimiter)) return undefined;

  const special = specialCharactersOf(COMMON_DELIMITERS);
  const firstCharacter = `[^\\s'=+\\-@${special}]`;
  const safeText = new RegExp(`^(?!${SEP_PREFIX})${firstCharacter}[^${special}]*(?<!\\s)$`);

  const quote = quoteAll ? '"' : '';
  const betweenCells = quote + delimiter + quote;
  const lineEnd = quote + newline;

  function safeTextOf(value: unknown): string | undefined {
    if (typeof value === 'string') return safeText.test(value) ? value : undefined;
    if (typeof value === 'boolean') return value ? 'true' : 'false';
    if (typeof value === 'number') return unlessComma(dialect.formatNumber(value));
    if (value instanceof Numeral) return unlessComma(dialect.formatNumeral(value.text));
    return value === undefined || value === null ? '' : undefined;
  }

  return (values) => {
    let line = safeTextOf(values[0]);
    // A row whose first cell is empty may be all empty, and then needs quotes.
    if (line === undefined || line === '') return undefined;

    for (let position = 1; position < values.length; position++) {
      const text = safeTextOf(values[position]);
      if (text === undefined) return undefined;
      line += betweenCells + text;
    }
    return quote + line + lineEnd;
  };
}

function unlessComma(numberText: string): string | undefined {
  return numberText.includes(',') ? undefined : numberText;
}

/**
 * Creates the writer for `quote: false`, where quotes are text. Nothing can be escaped then, so a
 * row that would not read back is an error.
 */
export function createUnquotedLineWriter(format: LineFormat, trim: boolean): LineWriter {
  const { delimiter, newline, nulls } = format;
  const isUnwritable = (cell: string): boolean =>
    needsQuotesToReadBack(cell, delimiter, trim, nulls);

  return (cells) => {
    const position = cells.findIndex(isUnwritable);
    if (position >= 0) {
      throw unwritableError(
        `column ${position + 1}, which holds the separator, a line break, outer space ` +
          'or one of the nulls,',
      );
    }
    if (!cells.some(Boolean)) throw unwritableError('an empty row');
    return cells.join(delimiter) + newline;
  };
}

export function needsQuotesToReadBack(
  cell: string,
  delimiter: string,
  trim: boolean,
  nulls: readonly string[] = [],
): boolean {
  return (
    cell.includes(delimiter) ||
    /[\r\n]/.test(cell) ||
    (trim && cell !== cell.trim()) ||
    (cell !== '' && nulls.includes(cell))
  );
}

function unwritableError(subject: string): TypeError {
  return new TypeError(`Can't write ${subject} with quote: false, since it would not read back.`);
}

/** The inside of a character class for the quote, the line breaks and these delimiters. */
function specialCharactersOf(delimiters: readonly string[]): string {
  return `"\\r\\n${delimiters.map(escapeForRegExp).join('')}`;
}
