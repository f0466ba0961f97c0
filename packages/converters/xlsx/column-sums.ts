// Recognizes a formula that does nothing but add up other cells of its own column, such as
// `SUM(B2:B9)` in B10. A share, a running balance or a remainder takes in something else too.
import { copyOf } from '#internal';
import { lettersOf, positionOf } from '../table/column-letters';
import type { Archive } from './archive';
import type { Attributes } from './scan-part';

/** A structured reference, such as `Sales[Amount]`. The table's name may be left out. */
export interface TableColumn {
  readonly table: string;
  readonly heading: string;
}

export interface ColumnSum {
  /** The position of the cell that has the formula. */
  readonly position: number;
  /** Each range that it adds reaches at least this far down from its own row. Negative is up. */
  readonly reach: number;
  /** What it adds by name. Only the header can tell whether these are the cell's own column. */
  readonly tableColumns: readonly TableColumn[];
  /** For a plain addition such as `B4+B7`, how far down from its own row each of the cells is. */
  readonly addedRows?: readonly number[];
}

interface Location {
  readonly sheetName: string;
  readonly line: number;
  readonly position: number;
}

/** Excel's own limit. */
export const MAX_FORMULA_LENGTH = 8192;
const MAX_NESTING = 6;
/** Each is checked again for every cell that shares the formula. */
const MAX_TABLE_COLUMNS = 4;
/** A shared formula's cells follow it closely, so only the latest need be remembered. */
const MAX_SHARED_FORMULAS = 4096;
/** An operand takes about as long to judge as this many bytes of XML take to parse. */
const BYTES_PER_OPERAND = 32;
/** An ordinary formula has no more, and is paid for by its own XML. */
const FREE_OPERANDS = 8;

const SUM_FUNCTION = /(?:SUM|SUMIFS?|SUMPRODUCT|SUBTOTAL|AGGREGATE)\(/i;
const CALL = /^(?:_xlfn\.)?([A-Z]*)\((.*)\)$/is;
/** What a total shows while there is nothing to add. */
const NO_AMOUNT = /^(?:"[^"]*"|0)$/;
const ADDED_CELL = /\s*\$?([A-Z]{1,3})\$?(\d{1,7})\s*(?:\+|$)/iy;
const RANGE = /^\$?([A-Z]{1,3})\$?(\d*)(?::\$?([A-Z]{1,3})\$?(\d*))?$/i;
/** The end of a range that grows with its table, as in `B2:INDEX(B:B,ROW()-1)`. */
const COMPUTED_END = /^([^:]*):(?:INDEX|OFFSET)\(.*\)$/is;
const SHEET_PREFIX = /^(?:'((?:[^']|'')+)'|([^'![]+))!/;
/** `Sales[Amount]` or `Sales[[#Data],[Amount]]`. In a heading, `'` escapes the next character. */
const TABLE_COLUMN = /^([^[\]]{0,255})\[(?:\[#Data\], ?)?\[?((?:[^[\]'#@]|'.){1,255})\]\]?$/is;

type ArgumentChoice = (all: string[]) => string[];

/** For each function that only passes a value on, the arguments that may be that value. */
const WRAPPERS = new Map<string, ArgumentChoice>([
  ['', (all) => all],
  ['ROUND', (all) => all.slice(0, 1)],
  ['IFERROR', (all) => all.slice(0, 1)],
  ['IF', (all) => all.slice(1).filter((branch) => !NO_AMOUNT.test(branch))],
]);

/** For each function that a sum may be made of, the arguments that end up in the sum. */
const SUMMED_ARGUMENTS = new Map<string, ArgumentChoice>([
  ...[...WRAPPERS].filter(([name]) => name !== 'IF'),
  ['SUM', (all) => all],
  ['SUMPRODUCT', (all) => [all.join('*')]],
  ['SUBTOTAL', (all) => all.slice(1)],
  ['AGGREGATE', (all) => all.slice(2)],
  ['SUMIF', (all) => (all.length > 2 ? all.slice(2) : all.slice(0, 1))],
  ['SUMIFS', (all) => all.slice(0, 1)],
]);

/** Judges the formulas of one sheet, in their order. */
export class ColumnSumFinder {
  /** A shared formula is spelled out in its first cell only. The others name it by its `si`. */
  private readonly sharedSums = new Map<number, ColumnSum>();

  constructor(private readonly archive: Archive) {}

  /** @param attributes Those of the formula's `<f>` element. */
  find(formula: string, attributes: Attributes, location: Location): ColumnSum | undefined {
    if (attributes.t !== 'shared') return this.parse(formula, location);

    const { sharedSums } = this;
    const id = Number(attributes.si);
    if (formula === '') {
      const first = sharedSums.get(id);
      return first && { ...first, position: location.position };
    }

    const sum = this.parse(formula, location);
    if (sharedSums.size >= MAX_SHARED_FORMULAS) sharedSums.clear();
    if (sum) sharedSums.set(id, sum);
    else sharedSums.delete(id);
    return sum;
  }

  private parse(formula: string, location: Location): ColumnSum | undefined {
    const mayAdd = formula.includes('+') || SUM_FUNCTION.test(formula);
    if (!mayAdd || formula.length > MAX_FORMULA_LENGTH) return undefined;

    const expression = unwrap(formula);
    if (!SUM_FUNCTION.test(expression)) return parseAddition(expression, location);

    const operands = operandsOf(expression, 0);
    this.archive.countUnpacked(Math.max(operands.length - FREE_OPERANDS, 0) * BYTES_PER_OPERAND);
    return operands.length > 0 ? parseSum(operands, location) : undefined;
  }
}

/** The one value inside calls such as `ROUND(…,2)` and `IF(…,"",…)`. */
function unwrap(formula: string, depth = 0): string {
  const expression = formula.trim().replace(/^\+/, '');
  const [value, otherValue] = (depth < MAX_NESTING && argumentsOf(expression, WRAPPERS)) || [];
  return value !== undefined && otherValue === undefined ? unwrap(value, depth + 1) : expression;
}

function parseAddition(expression: string, { line, position }: Location): ColumnSum | undefined {
  const ownLetters = lettersOf(position);
  const rows = new Set<number>();

  ADDED_CELL.lastIndex = 0;
  while (ADDED_CELL.lastIndex < expression.length) {
    const cell = ADDED_CELL.exec(expression);
    if (cell?.[1]?.toUpperCase() !== ownLetters) return undefined;
    rows.add(Number(cell[2]) - line);
  }
  if (rows.size < 2) return undefined;
  return { position, reach: Math.min(...rows), tableColumns: [], addedRows: [...rows] };
}

function parseSum(operands: readonly string[], location: Location): ColumnSum | undefined {
  const tableColumns: TableColumn[] = [];
  let reach = Infinity;
  for (const operand of operands) {
    const [, table = '', heading] = TABLE_COLUMN.exec(operand) ?? [];
    if (heading !== undefined) {
      tableColumns.push({ table: copyOf(table), heading: copyOf(heading.replace(/'(.)/gs, '$1')) });
      if (tableColumns.length > MAX_TABLE_COLUMNS) return undefined;
      continue;
    }

    const lastLine = lastLineInOwnColumn(operand, location);
    if (lastLine === undefined) return undefined;
    reach = Math.min(reach, lastLine - location.line);
  }
  return { position: location.position, reach, tableColumns };
}

/** What an expression adds up. Any part that is no sum itself is one operand. */
function operandsOf(expression: string, depth: number): string[] {
  if (depth > MAX_NESTING) return [expression];

  const terms = split(expression, '+') ?? [];
  const [onlyTerm = expression] = terms;
  const parts = terms.length > 1 ? terms : argumentsOf(onlyTerm, SUMMED_ARGUMENTS);
  return parts ? parts.flatMap((part) => operandsOf(part, depth + 1)) : [onlyTerm];
}

/** The chosen arguments, if the term is one call of one of these functions. */
function argumentsOf(
  term: string,
  functions: ReadonlyMap<string, ArgumentChoice>,
): string[] | undefined {
  const [, name, argumentList = ''] = CALL.exec(term) ?? [];
  const select = name === undefined ? undefined : functions.get(name.toUpperCase());
  const all = select && split(argumentList, ',');
  return all && select(all);
}

/**
 * Splits at each separator outside brackets and quotes, and drops the empty parts. Undefined if a
 * bracket closes that was not opened, as in what the outer two of `SUM(B2)/SUM(B3)` enclose.
 */
function split(text: string, separator: string): string[] | undefined {
  const parts: string[] = [];
  let start = 0;
  let parentheses = 0;
  let squareBrackets = 0;
  let quote: string | undefined;

  for (let offset = 0; offset < text.length; offset++) {
    const character = text[offset];
    if (quote !== undefined) quote = character === quote ? undefined : quote;
    else if (character === '[') squareBrackets++;
    else if (character === ']') squareBrackets--;
    else if (squareBrackets > 0) offset += character === "'" ? 1 : 0;
    else if (character === '"' || character === "'") quote = character;
    else if (character === '(') parentheses++;
    else if (character === ')') parentheses--;
    else if (character === separator && parentheses === 0) {
      parts.push(text.slice(start, offset));
      start = offset + 1;
    }
    if (parentheses < 0) return undefined;
  }

  parts.push(text.slice(start));
  return parts.map((part) => part.trim()).filter(Boolean);
}

/** The last line of a range in the formula's own column. Undefined for any other operand. */
function lastLineInOwnColumn(operand: string, location: Location): number | undefined {
  const { sheetName, line, position } = location;
  const [prefix = '', quotedName, plainName] = SHEET_PREFIX.exec(operand) ?? [];
  const name = quotedName?.replaceAll("''", "'") ?? plainName;
  if (name !== undefined && name.toLowerCase() !== sheetName.toLowerCase()) return undefined;

  const reference = operand.slice(prefix.length).replace(COMPUTED_END, '$1');
  const [, firstLetters, firstDigits, lastLetters = firstLetters, lastDigits = firstDigits] =
    RANGE.exec(reference) ?? [];
  if (!firstLetters || !lastLetters) return undefined;

  const [left, right] = [positionOf(firstLetters), positionOf(lastLetters)];
  if (position < left || position > right) return undefined;

  const top = Number(firstDigits);
  const bottom = lastDigits ? Number(lastDigits) : Infinity;
  if (left === right) return bottom;

  // A grand total may add up a block of columns, but a balance adds up the row above it.
  const isBlockOfOtherRows = top < bottom && (bottom < line || top > line);
  return isBlockOfOtherRows ? bottom : undefined;
}
