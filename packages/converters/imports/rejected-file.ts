// An `ImportReport` as a table: the sender's header and rejected rows, and a column of problems.
import type { BodyType } from '#core';
import { PROBLEM_HEADING } from './problem-column';
import { ImportReport } from './report';
import { EMPTY_CELL, type SourceCell } from './source';
import { originsByHeadings, rejectionsByCells, type Origin } from './to-report';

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
}

/** A report that was stored and read back has only its own texts to go by. */
const UNKNOWN_ORIGIN: Origin = { table: undefined, settings: {}, problemHeading: PROBLEM_HEADING };

/** Undefined unless the type is `ImportReport`. */
export function rejectedFileOf(value: unknown, type: BodyType): RejectedFile | undefined {
  if (!type.is(ImportReport)) return undefined;

  // This throws for a value that is no report, as writing it in any other format would.
  type.toPlain(value);

  const { headings, rows } = value as ImportReport;
  const origin = originsByHeadings.get(headings) ?? UNKNOWN_ORIGIN;
  return { ...origin, headings, rows: rows.map((row) => toFileRow(row, headings)) };
}

function toFileRow({ cells: texts, errors }: ReportRow, headings: readonly string[]): FileRow {
  const rejection = rejectionsByCells.get(texts);
  const original = rejection ? [...rejection.cells, ...rejection.extraCells] : [];
  // The app may have changed a cell of the report.
  const cells = texts.map((text, at) => (original[at]?.text === text ? original[at] : { text }));

  const faultyPositions = rejection
    ? rejection.faults.flatMap(({ positions }) => positions)
    : errors.flatMap(({ column }) => (column === undefined ? [] : [headings.indexOf(column)]));
  const problems = errors.map(({ column, message }) =>
    column ? `${column}: ${message}` : message,
  );

  return {
    cells: headings.map((_, position) => cells[position] ?? EMPTY_CELL),
    extraCells: cells.slice(headings.length),
    faultyPositions,
    problem: problems.join(' '),
  };
}
