import { holdsNumber } from '../shared/is-compound';
import type { Layout } from '../table/layout';
import type { Row } from '../table/row';

type Mark = '.' | ',';

/** A number in which the mark may group thousands, with any short unit: `1.024`. */
const MAY_GROUP = {
  '.': /^[^\d.,]{0,4}[1-9]\d{0,2}\.\d{3}[^\d.,]{0,4}$/,
  ',': /^[^\d.,]{0,4}[1-9]\d{0,2},\d{3}[^\d.,]{0,4}$/,
};
/** A number in which the mark can only be a decimal one: `3,5`. */
const HAS_FRACTION = {
  '.': /^[^\d.,]{0,4}\d{1,15}\.(?:\d\d?|\d{4,15})[^\d.,]{0,4}$/,
  ',': /^[^\d.,]{0,4}\d{1,15},(?:\d\d?|\d{4,15})[^\d.,]{0,4}$/,
};

export interface Sighting {
  readonly line: number;
  readonly position: number;
  readonly text: string;
}

/** Watches a table for a number such as `1.024`, and for one such as `3,5` with the other mark. */
export class MarkWatch {
  readonly otherMark: Mark;
  private readonly numberPositions: readonly number[];
  private readonly evidencePositions: readonly number[];
  private doubtful: Sighting | undefined;
  private evidence: Sighting | undefined;

  constructor(
    readonly mark: Mark,
    private readonly layout: Layout,
  ) {
    const { columnOrder } = layout;
    this.otherMark = mark === '.' ? ',' : '.';
    this.numberPositions = columnOrder.flatMap((column, position) =>
      column && holdsNumber(column.type) ? [position] : [],
    );
    // Outside the numbers a point shows nothing, since a version has one too. A comma does.
    this.evidencePositions =
      this.otherMark === ',' ? [...columnOrder.keys()] : this.numberPositions;
  }

  /** Gives the first doubtful number, once both have been seen. */
  check(row: Row): Sighting | undefined {
    if (this.numberPositions.length === 0) return undefined;

    this.doubtful ??= this.find(MAY_GROUP[this.mark], row, this.numberPositions);
    this.evidence ??= this.find(HAS_FRACTION[this.otherMark], row, this.evidencePositions);
    return this.evidence && this.doubtful;
  }

  /** A workbook's number cell has no mark, though its text shows one. */
  private find(pattern: RegExp, row: Row, positions: readonly number[]): Sighting | undefined {
    for (const position of positions) {
      const text = row.cells[position] ?? '';
      const isMatch = pattern.test(text) && !this.layout.format.storedCellOf?.(row, position);
      if (isMatch) return { line: row.line, position, text };
    }
    return undefined;
  }
}
