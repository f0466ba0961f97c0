import type { TextDialect } from '#core';
import { quote } from '#internal';
import { holdsNumber } from '../shared/is-compound';
import { lettersOf } from '../table/column-letters';
import type { Layout } from '../table/layout';
import type { Row } from '../table/row';
import { looksLikeTotal } from '../table/totals';
import type { ImportContext } from './source';

/** A number with one mark and any short unit. It captures the digits before and after the mark. */
const NUMBER_WITH_MARK = /^[^\d.,]{0,4}(\d{1,15})([.,])(\d{1,15})[^\d.,]{0,4}$/;

/** A cell in which a mark was seen. */
interface Sighting {
  readonly line: number;
  readonly position: number;
  readonly text: string;
}

/** Warns of what is doubtful in one table, whatever its format. */
export class TableDoubts {
  /** The columns with no heading, until a value is found in them. */
  private unnamedPositions: readonly number[] = [];
  private readonly isNumberColumn: readonly boolean[];
  /** By the mark: the first number in which it may group thousands, as in `1.024`. */
  private readonly maybeGrouped = new Map<string, Sighting>();
  /** The marks that can only be decimal ones somewhere, as in `3,5`. */
  private readonly decimalMarks = new Set<string>();
  private watchesMarks: boolean;

  constructor(
    private readonly layout: Layout,
    private readonly dialect: TextDialect,
    private readonly context: ImportContext,
  ) {
    this.isNumberColumn = layout.columnOrder.map((column) => !!column && holdsNumber(column.type));
    this.watchesMarks = this.isNumberColumn.includes(true);
    this.checkHeader();
  }

  checkRow(row: Row, isValid: boolean): void {
    if (this.watchesMarks) this.checkMarks(row);
    if (!isValid) return;

    if (this.unnamedPositions.length > 0) this.checkUnnamedColumns(row);
    if (this.layout.spec.totals !== 'keep' && looksLikeTotal(row)) {
      const message = 'This row is labelled as a total, but was read as a record.';
      this.warn('possible-total', message, row.line, {});
    }
  }

  private checkHeader(): void {
    const { header, headings, columnOrder, schema, ignoredPosition } = this.layout;
    if (!header) return;

    for (const [position, heading] of headings.entries()) {
      // Where a type declares no columns, the last `Problem` may well be the sender's own.
      const isIgnored = position === ignoredPosition;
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

  private warnOfUnreadColumn(position: number, line: number): void {
    const heading = this.layout.headings[position];
    const column = heading || lettersOf(position);
    const message = `The column ${heading ? quote(heading) : column} was not read.`;
    this.warn('unread-column', message, line, { column });
  }

  private checkMarks(row: Row): void {
    const { cells, line } = row;
    for (let position = 0; position < cells.length; position++) {
      const text = cells[position] as string;
      // Outside the numbers a point is common, as in a version, and so shows nothing.
      const isNumber = this.isNumberColumn[position] === true;
      if (!isNumber && !text.includes(',')) continue;

      const [, whole = '', mark, fraction = ''] = NUMBER_WITH_MARK.exec(text) ?? [];
      if (!mark || this.layout.format.storedCellOf?.(row, position)) continue;

      const mayGroup = fraction.length === 3 && whole.length <= 3 && !whole.startsWith('0');
      const seen = mayGroup ? this.maybeGrouped : this.decimalMarks;
      if (seen.has(mark) || (mayGroup && !isNumber)) continue;

      if (mayGroup) this.maybeGrouped.set(mark, { line, position, text });
      else this.decimalMarks.add(mark);
      this.compareMarks();
    }
  }

  private compareMarks(): void {
    for (const [mark, { line, position, text }] of this.maybeGrouped) {
      const otherMark = mark === '.' ? ',' : '.';
      const isReadAsGrouping = this.layout.spec.locale && this.dialect.decimalMark !== mark;
      if (isReadAsGrouping || !this.decimalMarks.has(otherMark)) continue;

      const mayBeSecret = this.context.itemType.redactor !== undefined;
      const found = mayBeSecret ? `The number in column ${lettersOf(position)}` : quote(text);
      const message =
        `${found} has "${mark}", which may group thousands here: ` +
        `other numbers in the file have "${otherMark}" as their decimal mark.`;
      this.warn('mixed-decimal-marks', message, line, { found, mark });
      this.watchesMarks = false;
      return;
    }
  }

  private warn(code: string, text: string, line: number, params: object): void {
    const sheet = this.layout.format.sheetName;
    const message = sheet === undefined ? text : `Sheet ${quote(sheet)}: ${text}`;
    this.context.warnings.add({ code, message, line, params: { ...params, sheet } });
  }
}
