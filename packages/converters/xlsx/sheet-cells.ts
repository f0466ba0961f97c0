import { bodyTypeOf, HttpError, type BodyType, type TextDialect } from '#core/public';
import { BYTES_PER_ITEM, isObject, quote } from '#internal';
import type { PartErrors } from '../shared/part-errors';
import { textAsData } from '../table/json-cell';
import { lettersOf } from '../table/letters';
import type { CellFormat } from '../table/row';
import { generalText } from './number-format';
import type { CellValue, SheetRow } from './sheet-rows';
import type { XlsxOptions } from './xlsx-options';

type NumberCell = Extract<CellValue, { is: 'number' }>;

/** From here on, a whole number has digits that a spreadsheet doesn't keep. */
export const TOO_LONG = 1e15;

/** What one sheet's cells stand for. A cell keeps its type, unless the field is one that takes text. */
export class SheetCells implements CellFormat {
  readonly sparse = true;

  constructor(
    private readonly sheet: string,
    private readonly options: XlsxOptions,
    private readonly dialect: TextDialect,
  ) {}

  textOf(cell: string): string {
    return cell;
  }

  isQuoted({ values }: SheetRow, index: number): boolean {
    return values[index]?.is === 'quoted';
  }

  where(line: number, index: number | undefined): string {
    return `Sheet ${quote(this.sheet)}, ${index === undefined ? 'row ' : `cell ${lettersOf(index)}`}${line}`;
  }

  dataOf(
    { cells, values }: SheetRow,
    index: number,
    type: BodyType | undefined,
    broken: PartErrors,
  ): unknown {
    const text = cells[index] as string;
    const cell = values[index];
    switch (cell?.is) {
      case 'number':
        return type ? this.numberAs(cell, type, broken) : cell.value;
      case 'boolean':
        return type && takesText(type) ? text : cell.value;
      case 'date':
        return type && takesText(type) ? text : this.moment(cell.value, text, type, broken);
      case 'error':
        return broken.add(
          `The cell holds the error ${quote(text)}. Mend its formula. The converter's option nulls reads it as empty.`,
        );
      case 'uncalculated':
        return broken.add(
          'The cell holds a formula with no saved result. Open the workbook in a spreadsheet, and save it again.',
        );
      case 'no-such-day':
        return broken.add(
          `The cell is formatted as a date, but holds ${quote(text)}, which is none.`,
        );
      default: {
        const data = textAsData(text, type, broken);
        // One shared string of JSON may stand in every row, so it counts as it would in a body of its own.
        if (isObject(data)) broken.items.add(text.length / BYTES_PER_ITEM);
        return data;
      }
    }
  }

  private numberAs({ value, format }: NumberCell, type: BodyType, broken: PartErrors): unknown {
    const {
      kind,
      constraints,
      text: spelling,
    } = type.item && takesText(type) ? { ...type.item, text: type.text } : type;
    if (
      Math.abs(value) >= TOO_LONG &&
      (kind === 'string' || kind === 'bigint' || constraints.integer)
    ) {
      return broken.add(
        'The cell holds a number of 16 or more digits, of which a spreadsheet keeps only 15. Format the column as text, and enter it again.',
      );
    }
    const { unit } = spelling ?? {};
    if (
      unit !== undefined &&
      format.currency !== undefined &&
      /\p{Sc}/u.test(unit) &&
      !unit.includes(format.currency)
    ) {
      return broken.add(
        `Expected a number, with ${unit} or with no unit, but the cell is formatted with ${format.currency}.`,
      );
    }
    // A cell that shows 12% holds 0.12.
    const number =
      unit === '%' && format.kind === 'percent' ? Number(generalText(value * 100)) : value;
    if (spelling && 'parse' in spelling)
      return this.dialect.formatNumber(Number(generalText(value)));
    if (type.kind === 'number' || type.kind === 'any') return number;
    if (kind !== 'string' || unit !== undefined)
      return kind === 'date' && !spelling
        ? number
        : this.dialect.formatNumber(Number(generalText(number)));
    const shown = format.show(value, this.options.locale);
    // A custom type, such as a Decimal, wants the number itself. Zeros before it do no harm, and may matter.
    return (type.item ?? type).is(String) || type.jsonSchema || /^0\d+$/.test(shown)
      ? shown
      : generalText(value);
  }

  private moment(
    clock: Date,
    text: string,
    type: BodyType | undefined,
    broken: PartErrors,
  ): unknown {
    if (this.options.timeZone === undefined || type?.constraints.format === 'date') return clock;
    try {
      return bodyTypeOf(Date, 'request').fromText(text, { dialect: this.dialect });
    } catch (error) {
      if (!(error instanceof HttpError)) throw error;
      return broken.add(error.message);
    }
  }
}

function takesText({ kind, text }: BodyType): boolean {
  return kind === 'string' || text?.separator !== undefined;
}
