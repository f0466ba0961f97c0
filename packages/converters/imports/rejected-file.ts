// An `ImportReport` as a table: the sender's header and rejected rows, and a column of problems.
import { TextDialect, type BodyType } from '#core';
import { chooseProblemHeading, joinProblems, withChecksum } from '../table/problem-column';
import { ImportReport } from './report';
import { EMPTY_CELL, HIDDEN_CELL, type SourceCell } from './source';
import { originsByHeadings, rejectionsByCells, type Origin } from './to-report';
import { tryToPlain } from './typed-value';

type ReportRow = ImportReport['rows'][number];

export interface RejectedFile extends Origin {
  readonly headings: readonly string[];
  readonly rows: readonly FileRow[];
}

export interface FileRow {
  /** One for each heading. */
  readonly cells: readonly SourceCell[];
  /** Those of a ragged row that stand under no heading. */
  readonly extraCells: readonly SourceCell[];
  readonly faultyPositions: readonly number[];
  readonly problem: string;
  /**
   * Set where its fault may not show when the file is read, so that its problem needs a checksum.
   * Under `locale`, reading it in another locale mends it too.
   */
  readonly checksum: 'cells' | 'locale' | undefined;
}

const UNWRITABLE_NOTE = 'No cell can hold this value. Type it again.';
export const UNWRITABLE_TEXT = '#VALUE!';
const UNWRITABLE_CELL: SourceCell = {
  text: UNWRITABLE_TEXT,
  stored: { kind: 'error', text: UNWRITABLE_TEXT },
};

/** Undefined unless the type is `ImportReport`. */
export function rejectedFileOf(value: unknown, type: BodyType): RejectedFile | undefined {
  if (!type.is(ImportReport)) return undefined;

  // This throws for a value that is no report, as writing it in any other format would.
  type.toPlain(value);

  const { headings, rows } = value as ImportReport;
  // A report that was stored and read back has only its own texts to go by.
  const origin = originsByHeadings.get(headings) ?? {
    table: undefined,
    settings: {},
    problemHeading: chooseProblemHeading(headings),
  };
  return { ...origin, headings, rows: rows.map((row) => toFileRow(row, headings, origin)) };
}

function toFileRow(row: ReportRow, headings: readonly string[], origin: Origin): FileRow {
  const { errors } = row;
  const cells = sourceCellsOf(row);
  const faultyPositions = faultyPositionsOf(row, headings);
  const problems = errors.map(({ column, message }) =>
    column ? `${column}: ${message}` : message,
  );

  for (const [position, { typed, ...untyped }] of cells.entries()) {
    const isWritable = !typed || tryToPlain(typed, { dialect: new TextDialect() }) !== undefined;
    if (isWritable) continue;

    // A table's own text reads as it did before.
    if (isFromTable(origin)) {
      cells[position] = untyped;
      continue;
    }
    cells[position] = UNWRITABLE_CELL;
    faultyPositions.push(position);
    problems.push(`${headings[position]}: ${UNWRITABLE_NOTE}`);
  }
  if (origin.hiddenCellsNote && cells.includes(HIDDEN_CELL)) problems.push(origin.hiddenCellsNote);

  return {
    cells: headings.map((_, position) => cells[position] ?? EMPTY_CELL),
    extraCells: cells.slice(headings.length),
    faultyPositions,
    problem: joinProblems(problems),
    checksum: checksumFor(row, cells, origin),
  };
}

function checksumFor(
  row: ReportRow,
  cells: readonly SourceCell[],
  origin: Origin,
): FileRow['checksum'] {
  const codes = row.errors.map(({ code }) => code);
  const lacksCells = cells.includes(UNWRITABLE_CELL) || cells.includes(HIDDEN_CELL);
  // What is wrong with an item of JSON or XML, such as an unknown key, need not be in any cell.
  const isInvalidItem = !isFromTable(origin) && rejectionsByCells.get(row.cells)?.isValid === false;

  if (lacksCells || isInvalidItem || codes.includes('malformed-body')) return 'cells';
  return codes.includes('ambiguous') ? 'locale' : undefined;
}

function isFromTable({ table }: Origin): boolean {
  return table?.delimiter !== undefined || table?.sheet !== undefined;
}

/** A row's problem, with any checksum of its cells as they will be read. */
export function problemOf(row: FileRow, text: string, cells: () => string[], locale = ''): string {
  if (!row.checksum) return text;
  return withChecksum(text, cells(), row.checksum === 'locale' ? locale : undefined);
}

/** A cell that the app has changed in the report is only its new text. */
function sourceCellsOf({ cells: texts }: ReportRow): SourceCell[] {
  const { cells = [], extraCells = [] } = rejectionsByCells.get(texts) ?? {};
  const original = [...cells, ...extraCells];
  return texts.map((text, at) => (original[at]?.text === text ? original[at] : { text }));
}

/** A fault of the whole row is one of all its cells. */
function faultyPositionsOf({ cells, errors }: ReportRow, headings: readonly string[]): number[] {
  const isMalformed = errors.some(({ path, code }) => path === '' && code === 'malformed-body');
  if (isMalformed) return [...headings.keys()];

  const faults = rejectionsByCells.get(cells)?.faults;
  if (faults) return faults.flatMap(({ positions }) => positions);
  return errors.flatMap(({ column }) => (column === undefined ? [] : [headings.indexOf(column)]));
}
