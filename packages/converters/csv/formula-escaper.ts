import { escapeForRegExp } from './csv-options';

/**
 * Text that starts like a formula. If it already has apostrophes before that, it gets one more, so
 * that reading can always take exactly one off.
 */
const FORMULA_START = /^'*[=+\-@\t\r]/;
const ESCAPED_FORMULA_START = /^'+[=+\-@\t\r]/;
/** The highest character that `FORMULA_START` can start with, which rules out letters quickly. */
const AT_SIGN = 64;

/** A formula that is only a string, such as `="0123"`. Exports use it to keep leading zeros. */
const TEXT_FORMULA = /^="([^"]*(?:""[^"]*)*)"$/;

/** The delimiters at which a spreadsheet splits a file without being told. */
const SPREADSHEET_DELIMITERS = [',', ';', '\t'];

/**
 * Prevents CSV injection, by putting a `'` before text that a spreadsheet would run as a formula.
 * A spreadsheet may split the file at another delimiter than ours, so a formula inside a cell is
 * escaped too: `a;=1+1` becomes `a;'=1+1`.
 */
export class FormulaEscaper {
  /** A character at which a spreadsheet might start a new cell, though we don't. */
  private readonly boundary: RegExp;
  /** The empty match between such a character and a formula. */
  private readonly beforeInnerFormula: RegExp;
  /** The apostrophe that `escape` has put there. */
  private readonly innerApostrophe: RegExp;

  constructor(delimiter: string) {
    const otherDelimiters = SPREADSHEET_DELIMITERS.filter((other) => other !== delimiter);
    const boundaries = `${otherDelimiters.map(escapeForRegExp).join('')}\\r\\n`;
    const cellEnd = `(?:[${boundaries}]|$)`;

    // Two things may follow a `+` or `-` and be no formula: a number, which may close a JSON value,
    // and the text of a bulleted list's line, if it calls nothing.
    const number = `[\\d.]*[\\]}]*${cellEnd}`;
    const bulletText = ` [^${boundaries}(|!]{0,500}${cellEnd}`;
    const harmless = `[+-](?:${number}|${bulletText})`;
    const formulaAhead = `(?='*[" ]*(?!${harmless})[=+\\-@])`;

    this.boundary = new RegExp(`[${boundaries}]`);
    this.beforeInnerFormula = new RegExp(`(?<=[${boundaries}])${formulaAhead}`, 'g');
    this.innerApostrophe = new RegExp(`(?<=[${boundaries}])'${formulaAhead}`, 'g');
  }

  escape(text: string): string {
    const cell = this.boundary.test(text) ? text.replace(this.beforeInnerFormula, "'") : text;
    const startsWithFormula = cell.charCodeAt(0) <= AT_SIGN && FORMULA_START.test(cell);
    return startsWithFormula ? `'${cell}` : cell;
  }

  unescape(cell: string): string {
    if (!cell.includes("'")) return cell;
    const text = ESCAPED_FORMULA_START.test(cell) ? cell.slice(1) : cell;
    return text.replace(this.innerApostrophe, '');
  }
}

/** The text of a cell such as `="0123"`. Undefined for any other cell. */
export function unwrapTextFormula(cell: string): string | undefined {
  if (!cell.startsWith('=')) return undefined;
  return TEXT_FORMULA.exec(cell)?.[1]?.replaceAll('""', '"');
}
