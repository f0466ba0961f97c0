// Makes the `ImportReport`, and remembers beside it what only the rejected file needs.
import { withoutUndefined } from '#internal';
import { tableSchemaOf } from '../table/columns';
import { chooseProblemHeading } from '../table/problem-column';
import type { ImportSettings } from './import';
import type { LocatedFault, RejectedRows, Rejection } from './rejected-rows';
import { ImportReport } from './report';
import { HIDDEN_CELL, type SourceTable } from './source';
import type { Warning } from './warnings';

type ReportRow = ImportReport['rows'][number];

/** The app's `messages`, with the English text where that has none. */
export type Translate = (message: {
  readonly code: string;
  readonly text: string;
  readonly path: string | undefined;
  readonly params: Readonly<Record<string, unknown>>;
}) => string;

interface Outcome {
  readonly recordCount: number;
  readonly rejected: RejectedRows;
  readonly warnings: readonly Warning[];
  readonly settings: ImportSettings;
  readonly translate: Translate;
}

/** How the file was laid out and read. */
export interface Origin {
  readonly table: SourceTable | undefined;
  readonly settings: ImportSettings;
  readonly problemHeading: string;
  /** What the file says of a row whose secrets are left out. */
  readonly hiddenCellsNote?: string | undefined;
}

const HIDDEN_CELLS = {
  code: 'hidden-cells',
  text: 'Cells that may be secret were emptied. Fill them in again.',
  path: '',
  params: {},
};

// The keys are a report's parts, so that these outlast a copy such as `{ ...report, rows: some }`.
export const originsByHeadings = new WeakMap<ImportReport['headings'], Origin>();
export const rejectionsByCells = new WeakMap<ReportRow['cells'], Rejection>();

export function toReport(outcome: Outcome): ImportReport {
  const { recordCount, rejected, warnings, translate } = outcome;
  const rows = rejected.rows.map((rejection) => toReportRow(rejection, outcome));

  const report = new ImportReport();
  report.accepted = recordCount - rows.length;
  report.rejected = rows.length;
  report.warnings = warnings.map(({ code, message: text, line, params }) =>
    withoutUndefined({ message: translate({ code, text, path: undefined, params }), line }),
  );
  report.headings = [...rejected.headings.texts];
  report.rows = rows;

  originsByHeadings.set(report.headings, originOf(outcome));
  return report;
}

function originOf({ rejected, settings, translate }: Outcome): Origin {
  const { itemType, headings } = rejected;
  const schema = itemType.kind === 'any' ? undefined : tableSchemaOf(itemType);
  const hidesCells = rejected.rows.some(({ cells }) => cells.includes(HIDDEN_CELL));

  return {
    table: headings.firstTable,
    settings,
    problemHeading: chooseProblemHeading(headings.texts, schema),
    hiddenCellsNote: hidesCells ? translate(HIDDEN_CELLS) : undefined,
  };
}

function toReportRow(rejection: Rejection, outcome: Outcome): ReportRow {
  const { line, table, faults } = rejection;
  const sheet = outcome.rejected.headings.hasSeveralSheets ? table.sheet : undefined;
  const cells = [...rejection.cells, ...rejection.extraCells].map(({ text }) => text);
  const errors = faults.map((fault) => toRowError(fault, outcome));

  rejectionsByCells.set(cells, rejection);
  return withoutUndefined({ line, sheet, cells, errors });
}

function toRowError(
  { path, code, message: text, hint, params, positions }: LocatedFault,
  { rejected, translate }: Outcome,
): ReportRow['errors'][number] {
  const column = rejected.headings.at(positions[0]);
  const message = translate({ code, text, path, params: withoutUndefined({ ...params, column }) });
  return withoutUndefined({ path, column, code, message, hint });
}
