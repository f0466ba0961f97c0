import { checkReadingOptions, type LocaleOptions } from '../shared/reading-options';
import { checkTableOptions, TABLE_OPTIONS, type TableReadingOptions } from '../table/table-options';

/** What `CsvConverter` takes. */
export interface CsvOptions extends LocaleOptions, TableReadingOptions {
  /** With `false`, quotes are text, as in many tab-separated files. Default `true`. */
  readonly quote?: boolean;
  /** Quote every cell. Default `false`. */
  readonly quoteAll?: boolean;
  /** The separator to write, and the one to prefer in reading. Default `,`. */
  readonly delimiter?: string;
  /** Default `\r\n`. */
  readonly newline?: '\r\n' | '\n' | '\r';
  /** Start with a byte-order mark, by which Excel knows UTF-8. Default `false`. */
  readonly bom?: boolean;
  /** Take the space off around an unquoted cell. Default `true`. */
  readonly trim?: boolean;
  /** Put a `'` before text that a spreadsheet would run, and take it off in reading. Default `true`. */
  readonly escapeFormulas?: boolean;
}

/** The separators that reading tries. */
export const DELIMITERS: readonly string[] = [',', ';', '\t', '|'];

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
  if (options.quoteAll && options.quote === false)
    throw new RangeError("quoteAll can't go with quote: false.");
  const { delimiter = ',', newline = '\n' } = options;
  if (!isDelimiter(delimiter)) {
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

export function isDelimiter(text: string): boolean {
  return /^[^\p{L}\p{N}"\r\n]$/u.test(text) && text.length === 1;
}

/** The separator that a media type or the options call for. */
export function delimiterFor(mediaType: string, options: CsvOptions): string | undefined {
  return mediaType === 'text/tab-separated-values' ? '\t' : options.delimiter;
}

/** A separator as it can stand anywhere in a regular expression. */
export function inPattern(delimiter: string): string {
  return `\\u${delimiter.charCodeAt(0).toString(16).padStart(4, '0')}`;
}
