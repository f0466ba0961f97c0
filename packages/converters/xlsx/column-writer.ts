import type { BodyType } from '#core/public';
import type { GridColumn } from '../table/grid';
import { inlineStringXml } from './cell-text';
import {
  ColumnCells,
  TEXT_FORMAT,
  type Cell,
  type CellContext,
  type TextCell,
} from './column-cells';
import { ColumnMeter, countLines } from './column-widths';
import type { Style, StyleSheet } from './style-sheet';

export interface ColumnContext extends CellContext {
  readonly styles: StyleSheet;
}

/** The row that is being written. */
export interface RowState {
  /** Its number. */
  readonly line: string;
  /** How many lines of text its tallest cell so far has. */
  height: number;
}

/** A value that brings its own cell and style. The style's `format` is for a cell that is text. */
export class StyledCell {
  constructor(
    readonly cell: Cell,
    readonly style: Pick<Style, 'isMarked' | 'format'>,
  ) {}
}

/** Excel's own limit. */
export const MAX_TEXT_LENGTH = 32_767;

/**
 * Text that must be marked as text. A spreadsheet would take it for a formula or a number as soon
 * as its cell is edited, or else our own reader would take it for a blank.
 */
const NEEDS_QUOTE_PREFIX = /^(?:[=+\-@'\d]|\s*$)/;

/** Keeps a heading on the right clear of the filter's button. */
const RIGHT_OF_HEADING: Style = { align: 'right', indent: 2 };
/** Keeps text from touching the number on its left. */
const INDENTED: Style = { align: 'left', indent: 1 };

/** Where a column's values stand, and so its heading. */
const ALIGNMENTS: Partial<Record<ColumnCells['holds'], Style['align']>> = {
  numbers: 'right',
  decimals: 'right',
  dates: 'right',
  booleans: 'center',
};

/** Makes the XML of one column's cells. Its values are measured first, and written after that. */
export class ColumnWriter {
  private readonly cells: ColumnCells;
  /** For a column that the members of a `oneOf` give different types. */
  private readonly cellsByType: ReadonlyMap<BodyType | undefined, ColumnCells>;
  private readonly meter = new ColumnMeter();
  private readonly align: Style['align'];
  private readonly textAlignment: Style;
  private isMeasured = false;
  private settledWidth: number | undefined;

  // For speed, the XML that cells have in common is joined once: what stands before the row's
  // number, and what follows it for each style.
  private readonly cellStart: string;
  private readonly numberStarts = new Map<string, string>();
  private readonly booleanEnds: (string | undefined)[] = [];
  private readonly textStarts: (string | undefined)[] = [];

  constructor(
    private readonly column: GridColumn,
    readonly letters: string,
    previous: ColumnWriter | undefined,
    private readonly context: ColumnContext,
  ) {
    const cellsOf = (type: BodyType | undefined): ColumnCells =>
      new ColumnCells(type, column.format, context);

    this.cells = cellsOf(column.type);
    this.cellsByType = new Map(column.variants?.types.map((type) => [type, cellsOf(type)]));
    this.cellStart = `<c r="${letters}`;
    this.settledWidth = column.width;
    this.align = ALIGNMENTS[this.cells.holds];
    this.textAlignment = previous?.align === 'right' ? INDENTED : {};
  }

  /** Once this is read, measuring no longer changes it. */
  get width(): number {
    return (this.settledWidth ??= this.meter.width);
  }

  measureHeading(): void {
    this.meter.addHeading(this.column.heading);
  }

  /** @param item The plain data that the value is a part of. */
  measure(value: unknown, item: unknown): void {
    if (this.isMeasured) return;

    const cell = value instanceof StyledCell ? value.cell : this.cellsFor(item).cellOf(value);
    this.meter.add(cell);

    // In a column of dates or of booleans, one is as wide as another.
    const isUniform = cell.kind === 'date' || cell.kind === 'boolean';
    this.isMeasured = isUniform && this.cells.holds !== 'anything' && !this.column.variants;
  }

  measureUnseen(): void {
    const allCells = this.column.variants ? this.cellsByType.values() : [this.cells];
    for (const cells of allCells) this.meter.addUnseen(cells);
  }

  headingXml(row: RowState): string {
    const { heading } = this.column;
    const style = this.context.styles.attributeOf({
      isHeading: true,
      isQuoted: true,
      wraps: this.wrap(heading, row),
      ...this.headingAlignment,
    });

    // A column that `table.column` skips has no heading, but is shaded like the others.
    const isSkipped = heading === '' && !this.column.type;
    return isSkipped
      ? `${this.cellStart}${row.line}"${style}/>`
      : this.textXml(heading, textStartOf(style), row.line);
  }

  cellXml(value: unknown, item: unknown, row: RowState): string {
    if (value instanceof StyledCell) return this.styledCellXml(value, row);

    const cell = this.cellsFor(item).cellOf(value);
    const start = this.cellStart + row.line;
    switch (cell.kind) {
      case 'number':
      case 'date':
        return `${start}${this.numberStartFor(cell.format)}${cell.value}</v></c>`;
      case 'boolean':
        return start + this.booleanEndFor(cell.value);
      default:
        return this.textXml(cell.text, this.textStartFor(cell, row), row.line);
    }
  }

  /** Few cells have a style of their own, so nothing is joined ahead for them. */
  private styledCellXml({ cell, style }: StyledCell, row: RowState): string {
    const { styles } = this.context;
    const start = (more: Style): string =>
      `${this.cellStart}${row.line}"${styles.attributeOf({ ...style, ...more })}`;

    switch (cell.kind) {
      case 'number':
      case 'date':
        return `${start({ format: cell.format })}><v>${cell.value}</v></c>`;
      case 'boolean':
        return `${start({ format: undefined })} t="b"><v>${Number(cell.value)}</v></c>`;
      case 'error':
        return `${start({})} t="e"><v>${cell.text}</v></c>`;
    }
    if (cell.text === '') return `${start({})}/>`;

    const textStyle = {
      isQuoted: this.needsQuotePrefix(cell.text),
      wraps: this.wrap(cell.text, row),
    };
    return `${start(textStyle)} t="inlineStr"><is>${inlineStringXml(cell.text)}</is></c>`;
  }

  private needsQuotePrefix(text: string): boolean {
    const { nulls } = this.context;
    const isNullMarker = nulls.size > 0 && nulls.has(text.trim());
    return isNullMarker || NEEDS_QUOTE_PREFIX.test(text);
  }

  private numberStartFor(format: string): string {
    let xml = this.numberStarts.get(format);
    if (xml === undefined) {
      xml = `"${this.context.styles.attributeOf({ format })}><v>`;
      this.numberStarts.set(format, xml);
    }
    return xml;
  }

  private booleanEndFor(value: boolean): string {
    const digit = Number(value);
    return (this.booleanEnds[digit] ??=
      `"${this.context.styles.attributeOf({ align: 'center' })} t="b"><v>${digit}</v></c>`);
  }

  private get headingAlignment(): Style {
    const { align } = this;
    if (align === undefined) return this.textAlignment;
    return align === 'right' ? RIGHT_OF_HEADING : { align };
  }

  private cellsFor(item: unknown): ColumnCells {
    const { variants } = this.column;
    if (!variants) return this.cells;
    return this.cellsByType.get(variants.typeIn(item)) ?? this.cells;
  }

  /** Makes the row tall enough for the text, and says whether that takes several lines. */
  private wrap(text: string, row: RowState): boolean {
    const isKnownToFit = this.column.width === undefined && this.meter.fitsAllText;
    if (isKnownToFit && !text.includes('\n')) return false;

    const lines = countLines(text, this.width);
    if (lines > row.height) row.height = lines;
    return lines > 1;
  }

  private textXml(text: string, textStart: string, line: string): string {
    if (text.length > MAX_TEXT_LENGTH) {
      throw new RangeError(
        `Can't write cell ${this.letters}${line}: it has ${text.length} characters, ` +
          `and a cell holds ${MAX_TEXT_LENGTH}. Ask for another format.`,
      );
    }

    return `${this.cellStart}${line}${textStart}${inlineStringXml(text)}</is></c>`;
  }

  private textStartFor({ kind, text }: TextCell, row: RowState): string {
    const { styles } = this.context;
    const isNumeral = kind === 'numeral';
    const isQuoted = this.needsQuotePrefix(text);
    const wraps = kind === 'text' && this.wrap(text, row);

    // Each of the three conditions is one bit of the index.
    const index = Number(isNumeral) * 4 + Number(isQuoted) * 2 + Number(wraps);
    return (this.textStarts[index] ??= textStartOf(
      styles.attributeOf({
        format: this.column.format === TEXT_FORMAT ? TEXT_FORMAT : undefined,
        ...(isNumeral ? { align: 'right' } : this.textAlignment),
        isQuoted,
        wraps,
      }),
    ));
  }
}

function textStartOf(styleAttribute: string): string {
  return `"${styleAttribute} t="inlineStr"><is>`;
}
