import { checkReadingOptions } from '../shared/reading-options';
import { checkTableOptions, TABLE_OPTIONS, type TableReadingOptions } from '../table/table-options';

/**
 * The options of `XlsxConverter`.
 *
 * @see `docs/xlsx.md`
 */
export interface XlsxOptions extends TableReadingOptions {
  /**
   * The sheet to read, and the name to write. By default the first visible sheet that has the
   * header is read, and a written sheet is named after its type.
   */
  readonly sheet?: string;
}

const MAX_NAME_LENGTH = 31;
// eslint-disable-next-line no-control-regex -- a sheet's name can't hold control characters
const FORBIDDEN_IN_NAME = /[\\/?*[\]:\0-\x1F]|^'|'$/g;

export function checkXlsxOptions(options: XlsxOptions): void {
  checkReadingOptions('XlsxConverter', options, ['sheet', ...TABLE_OPTIONS]);
  checkTableOptions(options);

  const { sheet } = options;
  if (sheet === undefined) return;

  const isValidName = typeof sheet === 'string' && sheet === toSheetName(sheet);
  if (!isValidName) {
    throw new RangeError(
      `A sheet's name has 1 to ${MAX_NAME_LENGTH} characters, and none of \\ / ? * [ ] :, ` +
        `unlike ${JSON.stringify(sheet)}.`,
    );
  }
}

/** The nearest name that Excel allows for a sheet: `Book[]` gives `Book__`. */
export function toSheetName(name: string): string {
  return name.slice(0, MAX_NAME_LENGTH).replace(FORBIDDEN_IN_NAME, '_') || 'Sheet';
}
