import { checkReadingOptions, type LocaleOptions } from '../shared/reading-options';
import { checkTableOptions, TABLE_OPTIONS, type TableReadingOptions } from '../table/table-options';

/**
 * The options of `CsvConverter`.
 *
 * @see `docs/csv.md`
 */
export interface CsvOptions extends LocaleOptions, TableReadingOptions {
  /** With `false`, quotes are text, as in many tab-separated files. Default `true`. */
  readonly quote?: boolean;
  /** Quote every cell. Default `false`. */
  readonly quoteAll?: boolean;
  /** The separator to write, and the one to prefer in reading. Default `,`. */
  readonly delimiter?: string;
  /** The line end to write. Default `\r\n`. */
  readonly newline?: '\r\n' | '\n' | '\r';
  /** Start with a byte-order mark, by which Excel knows UTF-8. Default `false`. */
  readonly bom?: boolean;
  /** Remove the white space around an unquoted cell. Default `true`. */
  readonly trim?: boolean;
  /**
   * Put a `'` before text that a spreadsheet would run as a formula, and take it off in reading.
   * Default `true`.
   */
  readonly escapeFormulas?: boolean;
}

/** The delimiters that reading tries. Messages and the manual call a delimiter a separator. */
export const COMMON_DELIMITERS: readonly string[] = [',', ';', '\t', '|'];

export function checkCsvOptions(options: CsvOptions): void {
  checkReadingOptions('CsvConverter', options, [
    ...TABLE_OPTIONS,
    'quote',
    'quoteAll',
    'delimiter',
    'newline',
    'bom',
    'trim',
    'escapeFormulas',
    'fallbackCharset',
  ]);
  checkTableOptions(options);

  const { quote, quoteAll, delimiter = ',', newline = '\r\n' } = options;
  if (quoteAll && quote === false) throw new RangeError("quoteAll can't go with quote: false.");
  if (!isValidDelimiter(delimiter)) {
    throw new RangeError(
      `The CSV delimiter must be one punctuation mark or a tab, not ${JSON.stringify(delimiter)}.`,
    );
  }
  if (!/^(?:\r\n?|\n)$/.test(newline)) {
    throw new RangeError(
      `The CSV newline must be \\r\\n, \\n or \\r, not ${JSON.stringify(newline)}.`,
    );
  }
}

/** A delimiter is one UTF-16 code unit, and no letter, digit, quote or line break. */
export function isValidDelimiter(text: string): boolean {
  return /^[^\p{L}\p{N}"\r\n]$/u.test(text) && text.length === 1;
}

/** The delimiter that the media type calls for, or else the one in the options. */
export function delimiterFor(mediaType: string, options: CsvOptions): string | undefined {
  return mediaType === 'text/tab-separated-values' ? '\t' : options.delimiter;
}

/** One character as a `\uXXXX` escape, which is safe anywhere in a regular expression. */
export function escapeForRegExp(character: string): string {
  const hex = character.charCodeAt(0).toString(16);
  return `\\u${hex.padStart(4, '0')}`;
}
