// Reads a workbook for an import, and warns of what a person may not know that it holds.
import { HttpError, type InputMessage } from '#core/public';
import { quote } from '#internal';
import { withSettings } from '../imports/settings';
import type { ImportContext, RecordBatches } from '../imports/source';
import { createImportSpec, tableRecords } from '../imports/table-records';
import type { Warnings } from '../imports/warnings';
import { holdsNumber } from '../shared/is-compound';
import { lettersOf } from '../table/column-letters';
import { SAMPLE_SIZE } from '../table/header';
import type { Layout } from '../table/layout';
import type { RowBatch } from '../table/read-table';
import { CellTextLimit } from './cell-text-limit';
import { detectTableWithHeader, explainMissingTable } from './detect-table';
import { openSearch, readSheetBatches, type TableSearch } from './read-batches';
import { SheetCellFormat } from './sheet-cells';
import { SheetReader } from './sheet-reader';
import type { SheetRow } from './sheet-rows';
import type { Sheet } from './workbook';
import type { XlsxOptions } from './xlsx-options';

/** Why a sheet that wasn't read may have been meant to be. Each continues "The sheet …". */
const UNREAD_SHEET_REASONS = {
  'unread-sheet': 'has such a table too, but was not read.',
  'sheet-without-header': 'has some of the headings, but was not read, since it lacks others.',
  'unreadable-sheet': "was not read, and can't be checked for such a table.",
};

export async function* readImport(
  input: InputMessage,
  context: ImportContext,
  converterOptions: XlsxOptions,
): RecordBatches {
  const { settings, warnings } = context;
  const sheetOptions = settings.sheet ? { sheet: settings.sheet, allSheets: false } : {};
  const options = { ...withSettings(converterOptions, settings), ...sheetOptions };

  const search = await openSearch(input, createImportSpec(input, context, options), options);
  const batches = new CellTextLimit(input.limits.stream).apply(readSheetBatches(search));
  const readSheets = new Set<string | undefined>();

  async function* withWarnings(): AsyncGenerator<RowBatch> {
    for await (const batch of batches) {
      readSheets.add(batch.layout.format.sheetName);
      for (const row of batch.rows) checkRow(row as SheetRow, batch.layout, warnings);
      yield batch;
    }
  }
  yield* tableRecords(withWarnings(), context, options);

  for (const sheet of search.sheets.filter(({ name }) => !readSheets.has(name))) {
    const code = await findDoubtAbout(sheet, search);
    if (!code) continue;

    const message = `The sheet ${quote(sheet.name)} ${UNREAD_SHEET_REASONS[code]}`;
    warnings.add({ code, message, params: { sheet: sheet.name } });
  }
}

function checkRow(row: SheetRow, { format, columnOrder }: Layout, warnings: Warnings): void {
  const { line, isHidden, merges } = row;
  if (!isHidden && !merges) return;

  const warn = (code: string, text: string, position?: number): void => {
    const message = `${format.describeLocation?.(line, position)}: ${text}`;
    const column = position === undefined ? undefined : lettersOf(position);
    warnings.add({ code, message, line, params: { sheet: format.sheetName, column } });
  };

  if (isHidden) warn('hidden-row', 'This row is hidden, but was read.');
  for (const { top, bottom, left, content } of merges ?? []) {
    const column = columnOrder[left];
    const isSharedNumber = content && bottom > top && column && holdsNumber(column.type);
    if (isSharedNumber && top === line) {
      warn('merged-number', 'This number is merged over several rows, and was read in each.', left);
    }
  }
}

async function findDoubtAbout(
  sheet: Sheet,
  { workbook, spec, options, dialect }: TableSearch,
): Promise<keyof typeof UNREAD_SHEET_REASONS | undefined> {
  // `skipRow` is asked only once about a row, and may have been asked about these.
  const reader = new SheetReader(workbook, sheet, { ...options, skipRow: undefined });
  const format = new SheetCellFormat(sheet.name, options, dialect);
  const chunks = reader.chunks();

  try {
    const sample = (await reader.readFirstRows(chunks, SAMPLE_SIZE)).slice(0, SAMPLE_SIZE);
    if (detectTableWithHeader(sample, spec, format, dialect)) return 'unread-sheet';

    const { closeness } = explainMissingTable(sample, spec, format);
    return closeness > 0 ? 'sheet-without-header' : undefined;
  } catch (error) {
    // A sheet that nobody reads can't fail the file.
    if (error instanceof HttpError) return 'unreadable-sheet';
    throw error;
  } finally {
    await chunks.return(undefined);
  }
}
