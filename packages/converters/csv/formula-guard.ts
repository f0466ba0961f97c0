import { inPattern } from './csv-options';

// Text that already has quotes before a formula gets one more, so that taking one off is always right.
const NEEDS_GUARD = /^'*[=+\-@\t\r]/;
const GUARDED = /^'+[=+\-@\t\r]/;
/** How exports make Excel keep leading zeros. */
const TEXT_FORMULA = /^="([^"]*(?:""[^"]*)*)"$/;
/** What spreadsheets split a file at without being told. */
const SEPARATORS = [',', ';', '\t'];

/** Keeps a spreadsheet from running text as a formula, also where it splits the file at another separator than ours. */
export class FormulaGuard {
  /** The places inside a cell where one would then start with a formula. */
  private readonly inner: RegExp;
  private readonly innerGuard: RegExp;
  private readonly edge: RegExp;

  constructor(delimiter: string) {
    const edges = `${SEPARATORS.filter((each) => each !== delimiter)
      .map(inPattern)
      .join('')}\\r\\n`;
    // A plain number is no formula, and neither is a line of a bulleted list that calls nothing.
    const harmless = `[+-](?:[\\d.]*[\\]}]*(?:[${edges}]|$)| [^${edges}(|!]{0,500}(?:[${edges}]|$))`;
    const formula = `(?='*[" ]*(?!${harmless})[=+\\-@])`;
    this.edge = new RegExp(`[${edges}]`);
    this.inner = new RegExp(`(?<=[${edges}])${formula}`, 'g');
    this.innerGuard = new RegExp(`(?<=[${edges}])'${formula}`, 'g');
  }

  guard(given: string): string {
    const text = this.edge.test(given) ? given.replace(this.inner, "'") : given;
    return text.charCodeAt(0) <= 64 && NEEDS_GUARD.test(text) ? `'${text}` : text;
  }

  unguard(cell: string): string {
    if (!cell.includes("'")) return cell;
    return (GUARDED.test(cell) ? cell.slice(1) : cell).replace(this.innerGuard, '');
  }
}

/** The text of a cell such as `="0123"`. Undefined for any other. */
export function textOfFormula(cell: string): string | undefined {
  return cell.startsWith('=') ? TEXT_FORMULA.exec(cell)?.[1]?.replaceAll('""', '"') : undefined;
}
