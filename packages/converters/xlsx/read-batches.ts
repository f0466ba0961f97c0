// The way from a workbook to its records:
//   1. `Archive` opens the zip, and `workbook` reads its list of sheets, strings and styles.
//   2. `SheetReader` gives a sheet's rows, in which `detect-table` looks for the table.
//   3. `SheetRecords` prepares the records, which go on in batches to `table/read-table`.
import { ReadError, TextDialect, type BodyType, type InputMessage } from '#core/public';
import { quote } from '#internal';
import { SAMPLE_SIZE } from '../table/header';
import type { Layout } from '../table/layout';
import type { RowBatch } from '../table/read-table';
import { createTableSpec, type TableSpec } from '../table/table-spec';
import { Archive } from './archive';
import {
  detectTableWithHeader,
  detectTableWithoutHeader,
  explainMissingTable,
  type MissingTable,
} from './detect-table';
import { SheetCellFormat } from './sheet-cells';
import { SheetReader } from './sheet-reader';
import { SheetRecords } from './sheet-records';
import type { SheetRow } from './sheet-rows';
import { findSheet, readWorkbook, type Sheet, type Workbook } from './workbook';
import { missingSheetError } from './workbook-errors';
import type { XlsxOptions } from './xlsx-options';

/** What is sought, and where. */
export interface TableSearch {
  readonly workbook: Workbook;
  readonly sheets: readonly Sheet[];
  readonly spec: TableSpec;
  readonly options: XlsxOptions;
  readonly dialect: TextDialect;
}

/** A workbook's records, from the sheets that the options choose. */
export async function* readXlsxBatches(
  input: InputMessage,
  rowType: BodyType,
  options: XlsxOptions,
): AsyncGenerator<RowBatch> {
  const spec = createTableSpec(rowType, input.parameters.header, options);
  yield* readSheetBatches(await openSearch(input, spec, options));
}

/** Opens the workbook, for a search in the sheets that the options choose. */
export async function openSearch(
  input: InputMessage,
  spec: TableSpec,
  options: XlsxOptions,
): Promise<TableSearch> {
  const workbook = await readWorkbook(await Archive.open(input));
  const sheets = sheetsToSearch(workbook, options.sheet);
  const dialect = new TextDialect({ ...options, numberCells: true });
  return { workbook, sheets, spec, options, dialect };
}

/**
 * The records of the first sheet that has the table, or with `allSheets` of each that has it. There
 * is one batch for each chunk.
 */
export async function* readSheetBatches(search: TableSearch): AsyncGenerator<RowBatch> {
  const { workbook, sheets, spec, options, dialect } = search;
  const headerless: { reader: SheetReader; layout: Layout }[] = [];
  let closest: (MissingTable & { sheet: Sheet }) | undefined;
  let hasFoundHeader = false;

  for (const sheet of sheets) {
    const reader = new SheetReader(workbook, sheet, options);
    const format = new SheetCellFormat(sheet.name, options, dialect);
    const chunks = reader.chunks();
    try {
      const firstRows = await reader.readFirstRows(chunks, SAMPLE_SIZE);
      const sample = firstRows.slice(0, SAMPLE_SIZE);
      const table = inSheet(sheet, () => detectTableWithHeader(sample, spec, format, dialect));

      if (table) {
        const records = prepend(firstRows.slice(table.firstRecordIndex), chunks);
        yield* toBatches(records, reader, table.layout, dialect);
        if (!options.allSheets) return;
        hasFoundHeader = true;
        continue;
      }

      const layout = detectTableWithoutHeader(sample, spec, format)?.layout;
      if (layout) headerless.push({ reader, layout });

      const missing = explainMissingTable(sample, spec, format);
      if (!closest || missing.closeness > closest.closeness) closest = { ...missing, sheet };
    } finally {
      await chunks.return(undefined);
    }
  }
  if (hasFoundHeader) return;

  // A table with no header counts only now. Otherwise a cover sheet could pass for it.
  if (closest && headerless.length === 0) throw noTableError(closest.sheet, closest.error, search);
  for (const { reader, layout } of options.allSheets ? headerless : headerless.slice(0, 1)) {
    yield* toBatches(reader.chunks(), reader, layout, dialect);
  }
}

/** The sheet that the option `sheet` names, or else all that are visible. There is at least one. */
function sheetsToSearch(workbook: Workbook, name: string | undefined): Sheet[] {
  if (name !== undefined) {
    const sheet = findSheet(workbook, name);
    if (sheet) return [sheet];
    throw missingSheetError(name, workbook.sheets, "The converter's option sheet");
  }

  const visible = workbook.sheets.filter(({ isVisible }) => isVisible);
  if (visible.length > 0) return visible;
  throw new ReadError('The workbook has no visible sheet. Unhide the one to read.', {
    code: 'missing-sheet',
    hint: "The converter's option sheet reads a hidden one.",
  });
}

async function* prepend<T>(first: T, rest: AsyncIterable<T>): AsyncGenerator<T> {
  yield first;
  yield* rest;
}

async function* toBatches(
  chunks: AsyncIterable<SheetRow[]>,
  reader: SheetReader,
  layout: Layout,
  dialect: TextDialect,
): AsyncGenerator<RowBatch> {
  const records = new SheetRecords(reader, layout);
  for await (const rows of chunks) {
    yield { rows: await records.prepare(rows), layout, dialect, failure: undefined };
  }

  const total = records.end();
  if (total) yield { rows: [total], layout, dialect, failure: undefined };
}

function noTableError(closest: Sheet, error: ReadError, search: TableSearch): ReadError {
  const { workbook, sheets } = search;
  const unsearched = workbook.sheets.filter((sheet) => !sheets.includes(sheet));
  const [hidden] = unsearched.every(({ isVisible }) => !isVisible) ? unsearched : [];

  const hint = hidden
    ? `The converter's option sheet reads a hidden sheet, such as ${quote(hidden.name)}.`
    : undefined;
  return withSheetName(closest, error, hint);
}

/** Runs a step, and adds the sheet's name to a `ReadError` that it throws. */
function inSheet<T>(sheet: Sheet, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw error instanceof ReadError ? withSheetName(sheet, error) : error;
  }
}

function withSheetName(sheet: Sheet, error: ReadError, hint?: string): ReadError {
  return error.reworded((message) => `Sheet ${quote(sheet.name)}: ${message}`, hint);
}
