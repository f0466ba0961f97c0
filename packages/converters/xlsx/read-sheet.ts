import { setImmediate as nextTurn } from 'node:timers/promises';
import { ReadError, TextDialect, type BodyType, type InputMessage } from '#core/public';
import { quote } from '#internal';
import { expectationOf } from '../table/expectation';
import { SAMPLE_ROWS } from '../table/header';
import type { RowBatch } from '../table/read-table';
import type { Row } from '../table/row';
import { isSkipped } from '../table/table-options';
import { Archive, tooLarge } from './archive';
import { findByHeader, findByPosition, whyNoTable, type FoundTable } from './find-table';
import { SheetCells } from './sheet-cells';
import { sheetRows, type SheetRow } from './sheet-rows';
import { readWorkbook, type SheetEntry, type Workbook } from './workbook';
import type { XlsxOptions } from './xlsx-options';

/** How many characters of cells are bound before other requests have their turn. */
const TEXT_PER_TURN = 128 * 1024;

type Finder = (sample: readonly SheetRow[], cells: SheetCells) => FoundTable | undefined;

/** A workbook's records, a chunk's worth at a time, from the first sheet that has the table. */
export async function* readSheet(
  input: InputMessage,
  row: BodyType,
  options: XlsxOptions,
): AsyncGenerator<RowBatch> {
  const book = await readWorkbook(await Archive.open(input));
  const expected = expectationOf(row, input.parameters.header, options);
  const dialect = new TextDialect(options);
  let refusal: ReadError | undefined;
  const byHeader: Finder = (sample, cells) => findByHeader(sample, expected, cells, dialect);
  // Only once no sheet has a header, or a cover sheet could pass for the table.
  const byPosition: Finder = (sample, cells) => findByPosition(sample, expected, cells);
  for (const find of [byHeader, byPosition]) {
    for (const sheet of sheetsToTry(book, options.sheet)) {
      const cells = new SheetCells(sheet.name, options, dialect);
      const batches = keptRows(book, sheet, options);
      try {
        const start = await firstRows(batches);
        const sample = start.slice(0, SAMPLE_ROWS);
        const found = inSheet(sheet, () => find(sample, cells));
        if (!found) {
          if (!refusal || refusal.code === 'empty-file')
            refusal = naming(sheet, whyNoTable(sample, expected, cells));
          continue;
        }
        const { layout, firstRecord } = found;
        const batchOf = (rows: SheetRow[]): RowBatch => ({
          rows: rows.filter((each) => !layout.isBlank(each)),
          layout,
          dialect,
          failure: undefined,
        });
        yield batchOf(start.slice(firstRecord));
        for await (const rows of batches) yield batchOf(rows);
        return;
      } finally {
        await batches.return(undefined);
      }
    }
  }
  throw (
    refusal ??
    new ReadError('The workbook has no visible sheet. Unhide the one to read.', {
      code: 'missing-sheet',
    })
  );
}

/** Bounds the text of a table's cells, the empty ones included. One shared string may stand in every cell. */
export async function* withinTextLimit(
  batches: AsyncIterable<RowBatch>,
  limit: number,
): AsyncGenerator<RowBatch> {
  let size = 0;
  for await (const batch of batches) {
    const { table, width } = batch.layout;
    let rows: Row[] = [];
    let nextPause = size + TEXT_PER_TURN;
    for (const row of batch.rows) {
      size += Math.max(row.cells.length, table ? 0 : width);
      for (const cell of row.cells) size += cell.length;
      if (size > limit) throw tooLarge('has more text in its cells', limit);
      rows.push(row);
      if (size < nextPause) continue;
      yield { ...batch, rows };
      await nextTurn();
      [rows, nextPause] = [[], size + TEXT_PER_TURN];
    }
    yield { ...batch, rows };
  }
}

function sheetsToTry({ sheets }: Workbook, name: string | undefined): SheetEntry[] {
  if (name === undefined) return sheets.filter(({ visible }) => visible);
  const named = sheets.find((sheet) => sheet.name.toLowerCase() === name.toLowerCase());
  if (named) return [named];
  const found = sheets.slice(0, 12).map((sheet) => quote(sheet.name));
  throw new ReadError(
    `The workbook has no sheet ${quote(name)}, but ${found.join(', ')}. Rename the one to read.`,
    {
      code: 'missing-sheet',
    },
  );
}

async function* keptRows(
  book: Workbook,
  sheet: SheetEntry,
  options: XlsxOptions,
): AsyncGenerator<SheetRow[]> {
  for await (const rows of sheetRows(book, sheet))
    yield options.skipRow ? rows.filter((row) => !isSkipped(row, options)) : rows;
}

/** At least a sample's worth, unless the sheet has fewer. */
async function firstRows(batches: AsyncIterator<SheetRow[]>): Promise<SheetRow[]> {
  let rows: SheetRow[] = [];
  while (rows.length < SAMPLE_ROWS) {
    const next = await batches.next();
    if (next.done) break;
    rows = rows.concat(next.value);
  }
  return rows;
}

function inSheet<T>(sheet: SheetEntry, find: () => T): T {
  try {
    return find();
  } catch (error) {
    throw error instanceof ReadError ? naming(sheet, error) : error;
  }
}

function naming({ name }: SheetEntry, { errors: [fault], code }: ReadError): ReadError {
  return new ReadError(`Sheet ${quote(name)}: ${fault?.message ?? ''}`, {
    line: fault?.line,
    code,
  });
}
