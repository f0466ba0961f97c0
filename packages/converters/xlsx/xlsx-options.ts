import { checkReadingOptions } from '../shared/reading-options';
import { checkTableOptions, TABLE_OPTIONS, type TableReadingOptions } from '../table/table-options';

/** What `XlsxConverter` takes. */
export interface XlsxOptions extends TableReadingOptions {
  /** The sheet to read, and the name to write. By default the first visible one that has the header, and the type's name. */
  readonly sheet?: string;
}

const MAX_NAME_LENGTH = 31;
// eslint-disable-next-line no-control-regex
const NOT_IN_NAME = /[\\/?*[\]:\0-\x1F]|^'|'$/g;

export function checkXlsxOptions(options: XlsxOptions): void {
  checkReadingOptions('XlsxConverter', options, ['sheet', ...TABLE_OPTIONS]);
  checkTableOptions(options);
  const { sheet = 'Sheet' } = options;
  if (typeof sheet === 'string' && sheet === toSheetName(sheet)) return;
  throw new RangeError(
    `A sheet's name has 1 to ${MAX_NAME_LENGTH} characters, and none of \\ / ? * [ ] :, unlike ${JSON.stringify(sheet)}.`,
  );
}

export function toSheetName(name: string): string {
  return name.slice(0, MAX_NAME_LENGTH).replace(NOT_IN_NAME, '_') || 'Sheet';
}
