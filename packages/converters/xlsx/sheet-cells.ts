import { types } from 'node:util';
import type { BodyType, TextDialect } from '#core/public';
import { BYTES_PER_ITEM, isObject, quote } from '#internal';
import type { PartErrors, PartFault } from '../shared/part-errors';
import { lettersOf } from '../table/column-letters';
import { readTextCell } from '../table/json-cell';
import type { CellFormat, StoredCell } from '../table/row';
import type { CellValue } from './cell-values';
import { formatGeneral, MIN_IMPRECISE_INTEGER } from './number-format';
import type { SheetRow } from './sheet-rows';
import type { XlsxOptions } from './xlsx-options';

type NumberCell = Extract<CellValue, { kind: 'number' }>;
type DateCell = Extract<CellValue, { kind: 'date' }>;

const SUM_FORMULA_FAULT: PartFault = {
  reason: 'total',
  message: 'This row is a total, not a record: a formula in it adds up its own column. Remove it.',
  hint: "The converter's option totals: 'skip' leaves it out, as skipRow can.",
};
/** Excel refuses to open a workbook that has any other. */
const EXCEL_ERRORS = ['#DIV/0!', '#N/A', '#NAME?', '#NULL!', '#NUM!', '#REF!', '#VALUE!'];
const NULLS_HINT = "The converter's option nulls reads it as empty.";

/**
 * How the cells of one sheet are read. A number, a boolean or a date keeps its type, unless its
 * field takes text.
 */
export class SheetCellFormat implements CellFormat {
  readonly isSparse = true;

  constructor(
    readonly sheetName: string,
    private readonly options: XlsxOptions,
    private readonly dialect: TextDialect,
  ) {}

  textOf(cell: string): string {
    return cell;
  }

  isQuoted({ values }: SheetRow, position: number): boolean {
    return values[position]?.kind === 'quoted';
  }

  storedCellOf({ cells, values }: SheetRow, position: number): StoredCell | undefined {
    const cell = values[position];
    switch (cell?.kind) {
      case 'number':
        return { kind: 'number', value: cell.value, format: cell.format.code };
      case 'boolean':
        return cell;
      case 'date':
        return {
          kind: 'date',
          value: cell.hasZone ? this.dialect.clockAt(cell.value) : cell.value,
        };
      case undefined:
      case 'time':
      case 'quoted':
        return undefined;
      default:
        // As text, a cell that can't be read might pass for a value.
        return {
          kind: 'error',
          text: EXCEL_ERRORS.find((text) => text === cells[position]) ?? '#N/A',
        };
    }
  }

  findRowFault({ isTotal }: SheetRow): PartFault | undefined {
    return isTotal ? SUM_FORMULA_FAULT : undefined;
  }

  describeLocation(line: number, position: number | undefined): string {
    const location = position === undefined ? `row ${line}` : `cell ${lettersOf(position)}${line}`;
    return `Sheet ${quote(this.sheetName)}, ${location}`;
  }

  readCell(
    { cells, values }: SheetRow,
    position: number,
    type: BodyType | undefined,
    errors: PartErrors,
  ): unknown {
    const text = cells[position] as string;
    const cell = values[position];

    switch (cell?.kind) {
      case 'number':
        return type ? this.readNumber(cell, type, errors) : cell.value;
      case 'boolean':
        return takesText(type) ? text : cell.value;
      case 'date':
        return this.readDate(cell, text, type, errors);
      case 'error':
        return errors.add({
          message: `The cell holds the error ${quote(text)}. Mend its formula.`,
          hint: NULLS_HINT,
        });
      case 'invalid-number':
        return errors.add({
          message: `The cell is marked as a number, but holds ${quote(text)}.`,
          hint: NULLS_HINT,
        });
      case 'missing-string':
        return errors.add('The cell names a text that the workbook lacks. Enter it again.');
      case 'uncalculated':
        return errors.add(
          'The cell holds a formula with no saved result. ' +
            'Open the workbook in a spreadsheet, and save it again.',
        );
      case 'invalid-date':
        return errors.add({
          message: `The cell is formatted as a date, but holds ${quote(text)}, which is none.`,
          hint: NULLS_HINT,
        });
      default:
        return readText(text, type, errors);
    }
  }

  private readNumber(cell: NumberCell, type: BodyType, errors: PartErrors): unknown {
    // For a list with a `text.separator`, the number is its only item.
    const valueType = type.item && takesText(type) ? type.item : type;
    const textFormat = type.text;
    const unit = textFormat?.unit;

    const fault = findPrecisionFault(cell, valueType) ?? findCurrencyFault(cell, unit);
    if (fault !== undefined) return errors.add(fault);

    const hasCustomParser = textFormat !== undefined && 'parse' in textFormat;
    if (hasCustomParser) return this.formatForParsing(cell.value);

    // A cell that shows 12% holds 0.12.
    const isPercentage = unit === '%' && cell.format.kind === 'percent';
    const number = isPercentage ? Number(formatGeneral(cell.value * 100)) : cell.value;

    // A formula may leave noise after the 15th digit, which would make 115 no integer.
    if (type.decimal || type.constraints.integer) return Number(formatGeneral(number));
    if (type.kind === 'number' || type.kind === 'any') return number;
    if (valueType.decimal) return this.formatForParsing(number);
    if (valueType.kind === 'date' && !textFormat) return number;
    if (valueType.kind === 'string' && unit === undefined) return this.readAsString(cell, type);
    return this.formatForParsing(number);
  }

  /** A number as the text from which `fromText` will read it back in this dialect. */
  private formatForParsing(number: number): string {
    return this.dialect.formatNumber(Number(formatGeneral(number)));
  }

  /** A `String` gets a number as it is shown, so that the format `00000` keeps its zeros. */
  private readAsString({ value, format }: NumberCell, type: BodyType): string {
    const displayed = format.display(value, this.options.locale);
    const isCustomType = !(type.item ?? type).is(String) && !type.jsonSchema;
    if (!isCustomType) return displayed;

    // A custom type, such as a Decimal, wants the number itself. Leading zeros do no harm there,
    // and may matter.
    return /^0\d+$/.test(displayed) ? displayed : formatGeneral(value);
  }

  /** A date that names no zone, as is usual, is taken as UTC, unless `timeZone` names another. */
  private readDate(
    { value: date, hasZone }: DateCell,
    isoText: string,
    type: BodyType | undefined,
    errors: PartErrors,
  ): unknown {
    const isDateOnly = type?.constraints.format === 'date';
    if (this.options.timeZone === undefined || isDateOnly) return takesText(type) ? isoText : date;
    if (hasZone) return takesText(type) ? date.toISOString() : date;
    if (takesText(type)) return isoText;

    const moment = this.dialect.parseDate(isoText, false);
    if (types.isDate(moment)) return moment;

    const message = `Expected ${moment.expected}, but found ${quote(isoText)}.`;
    return errors.add({ message, hint: moment.hint });
  }
}

function readText(text: string, type: BodyType | undefined, errors: PartErrors): unknown {
  const data = readTextCell(text, type, errors);
  // One shared string of JSON may stand in every row without making the file larger. So its length
  // counts towards the `items` limit each time that it is parsed.
  if (isObject(data)) errors.itemCounter.add(text.length / BYTES_PER_ITEM);
  return data;
}

/** The message for a number whose last digits are lost, where the field needs all of them. */
function findPrecisionFault(cell: NumberCell, { kind, constraints }: BodyType): string | undefined {
  const isImprecise = Math.abs(cell.value) >= MIN_IMPRECISE_INTEGER;
  const needsAllDigits = kind === 'string' || kind === 'bigint' || constraints.integer;
  if (!isImprecise || !needsAllDigits) return undefined;

  return (
    'The cell holds a number of 16 or more digits, of which a spreadsheet keeps only 15. ' +
    'Format the column as text, and enter it again.'
  );
}

/** The fault of a cell that shows another currency than the field's `text.unit`. */
function findCurrencyFault(
  { format }: NumberCell,
  unit: string | undefined,
): PartFault | undefined {
  if (unit === undefined) return undefined;

  const currency = format.currencyOtherThan(unit);
  if (currency === undefined) return undefined;

  const expected = `a number, with ${unit} or with no unit`;
  return {
    message: `Expected ${expected}, but the cell is formatted with ${currency}.`,
    hint: "The field's option text.unit names its currency.",
  };
}

/** Whether the type is a string, or a list that is read from one by its `text.separator`. */
function takesText(type: BodyType | undefined): boolean {
  return type?.kind === 'string' || type?.text?.separator !== undefined;
}
