import { format, getFormatInfo } from 'numfmt';

/** The formats that have a number and no code in the file (ECMA-376 part 1, §18.8.30). Of a date's, only its kind matters. */
// prettier-ignore
const BUILT_IN: Record<number, string | undefined> = {
  1: '0', 2: '0.00', 3: '#,##0', 4: '#,##0.00', 9: '0%', 10: '0.00%', 11: '0.00E+00', 12: '# ?/?', 13: '# ??/??',
  18: 'h:mm', 19: 'h:mm', 20: 'h:mm', 21: 'h:mm', 32: 'h:mm', 33: 'h:mm', 45: 'mm:ss', 46: '[h]:mm:ss', 47: 'mm:ss',
  37: '#,##0 ;(#,##0)', 38: '#,##0 ;(#,##0)', 39: '#,##0.00;(#,##0.00)', 40: '#,##0.00;(#,##0.00)', 48: '##0.0E+0',
};
/** The ranges of the other numbers that are dates, those of East Asian and Thai versions included. */
const DATES = [
  [14, 22],
  [27, 36],
  [50, 58],
  [71, 81],
] as const;
/** Excel's own limit. */
const MAX_CODE_LENGTH = 255;

/** What a cell's number means, and how it is shown. */
export class NumberFormat {
  readonly kind: 'general' | 'number' | 'percent' | 'date' | 'time' | 'duration';
  /** The currency sign that it shows. */
  readonly currency: string | undefined;

  static byId(id: number): NumberFormat {
    return new NumberFormat(
      BUILT_IN[id] ??
        (DATES.some(([first, last]) => id >= first && id <= last) ? 'yyyy' : 'General'),
    );
  }

  constructor(private readonly code: string) {
    this.kind = kindOf(code);
    // The `$` of `[$€-407]` only marks what follows.
    this.currency = /\p{Sc}/u.exec(code.replaceAll('[$', '['))?.[0];
  }

  show(value: number, locale: string | undefined): string {
    return this.kind === 'general'
      ? generalText(value)
      : format(this.code, value, { locale: locale ?? 'en', throws: false }).trim();
  }
}

/** A spreadsheet keeps 15 digits. What a double has after them is noise. */
export function generalText(value: number): string {
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(15)));
}

function kindOf(code: string): NumberFormat['kind'] {
  if (code.length > MAX_CODE_LENGTH) return 'general';
  const { type } = getFormatInfo(code);
  if (type === 'date' || type === 'datetime') return 'date';
  if (type === 'time') return /\[(?:h+|m+|s+)\]/i.test(code) ? 'duration' : 'time';
  if (type === 'general' || type === 'text' || type === 'error') return 'general';
  return type === 'percent' ? 'percent' : 'number';
}
