import type { TextDialect } from '#core';
import { quote } from '#internal';
import { lettersOf } from '../table/column-letters';
import type { Layout } from '../table/layout';
import { looksLikeProblem } from '../table/problem-column';
import type { Row } from '../table/row';
import { looksLikeTotal } from '../table/totals';
import { MarkWatch, type Sighting } from './mark-watch';
import type { ImportContext } from './source';

/** Warns of what is doubtful in one table, whatever its format. */
export class TableDoubts {
  /** The columns with no heading, until a value is found in them. */
  private unnamedPositions: readonly number[] = [];
  /** Those that haven't been warned of yet. */
  private markWatches: readonly MarkWatch[];

  constructor(
    private readonly layout: Layout,
    dialect: TextDialect,
    private readonly context: ImportContext,
  ) {
    // Where a locale has the other decimal mark, it says what this one means.
    const { locale } = layout.spec;
    const marks = (['.', ','] as const).filter((mark) => !locale || mark === dialect.decimalMark);
    this.markWatches = marks.map((mark) => new MarkWatch(mark, layout));
    this.checkHeader();
  }

  checkRow(row: Row, isValid: boolean): void {
    for (const watch of this.markWatches) {
      const number = watch.check(row);
      if (number) this.warnOfMark(watch, number);
    }
    if (!isValid) return;

    this.checkProblemColumn(row);
    if (this.unnamedPositions.length > 0) this.checkUnnamedColumns(row);
    if (this.layout.spec.totals !== 'keep' && looksLikeTotal(row)) {
      const message = 'This row is labelled as a total, but was read as a record.';
      this.warn('possible-total', message, row.line, {});
    }
  }

  private checkHeader(): void {
    const { header, headings, columnOrder, schema, problemPosition } = this.layout;
    if (!header) return;

    for (const [position, heading] of headings.entries()) {
      // Where a type declares no columns, a `Problem` may well be one of the sender's keys.
      const isIgnored = position === problemPosition;
      const isUnread = schema ? !columnOrder[position] && !isIgnored : isIgnored;
      if (!isUnread) continue;

      if (heading === '') this.unnamedPositions = [...this.unnamedPositions, position];
      else this.warnOfUnreadColumn(position, header.line);
    }
  }

  private checkUnnamedColumns({ cells, line }: Row): void {
    const filled = this.unnamedPositions.filter((position) => cells[position]);
    if (filled.length === 0) return;

    this.unnamedPositions = this.unnamedPositions.filter((position) => !cells[position]);
    for (const position of filled) this.warnOfUnreadColumn(position, line);
  }

  /** A ragged row's last value may stand there, or the column may be the sender's own. */
  private checkProblemColumn({ cells, line }: Row): void {
    const { problemPosition, schema } = this.layout;
    if (problemPosition === undefined || !schema) return;

    const text = cells[problemPosition];
    if (text && !looksLikeProblem(text)) this.warnOfUnreadColumn(problemPosition, line);
  }

  private warnOfUnreadColumn(position: number, line: number): void {
    const heading = this.layout.headings[position];
    const column = heading || lettersOf(position);
    const message = `The column ${heading ? quote(heading) : column} was not read.`;
    this.warn('unread-column', message, line, { column });
  }

  private warnOfMark({ mark, otherMark }: MarkWatch, { line, position, text }: Sighting): void {
    const mayBeSecret = this.context.itemType.redactor !== undefined;
    const found = mayBeSecret ? `The number in column ${lettersOf(position)}` : quote(text);
    const message =
      `${found} has "${mark}", which may group thousands here: ` +
      `other numbers in the file have "${otherMark}" as their decimal mark.`;
    this.warn('mixed-decimal-marks', message, line, { found, mark });
    this.markWatches = [];
  }

  private warn(code: string, text: string, line: number, params: object): void {
    const sheet = this.layout.format.sheetName;
    const message = sheet === undefined ? text : `Sheet ${quote(sheet)}: ${text}`;
    this.context.warnings.add({ code, message, line, params: { ...params, sheet } });
  }
}
