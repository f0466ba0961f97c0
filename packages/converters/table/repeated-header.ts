// Finds a header among the records, as there is when two files have been joined. It would otherwise
// pass for a record whose values are the columns' names. Every row is tested, so speed matters.
import type { PartFault } from '../shared/part-errors';
import { namePatternOf, normalizeName } from './column-names';
import { columnsNamedIn, MIN_NAMES_IN_HEADER } from './header';
import type { CellFormat, Row } from './row';
import type { TableSpec } from './table-spec';

const DIGIT_0 = 48;
const DIGIT_9 = 57;

type RowTest = (row: Row) => boolean;

/** Returns a function that gives the fault of a row that is a header. */
export function createRepeatedHeaderCheck(
  spec: TableSpec,
  format: CellFormat,
  header: Row | undefined,
  width: number,
): (row: Row) => PartFault | undefined {
  const equalsHeader = header && createEqualsHeaderTest(header, width);
  const namesColumns = createNamesColumnsTest(spec, format);

  const finding = header
    ? `The header of line ${header.line} is repeated here`
    : 'This row is a header';
  const fault = {
    reason: 'repeated-header',
    message: `${finding}, as when files are joined. Remove this row.`,
    hint: "The converter's option skipRow leaves it out.",
  };

  return (row) => {
    const isHeader = equalsHeader?.(row) || namesColumns?.(row);
    return isHeader ? fault : undefined;
  };
}

/** Tests whether a row has the same cells as the header, in any order. */
function createEqualsHeaderTest(header: Row, width: number): RowTest {
  const headerNames = new Set(header.cells.slice(0, width).map(normalizeName));

  const mayStartHeader = (cell: string): boolean => {
    if (cell === header.cells[0]) return true;
    // Most records start with a digit, which is far quicker to test than a normalized name.
    return width !== 1 && !startsWithDigit(cell) && headerNames.has(normalizeName(cell));
  };

  return ({ cells }) => {
    if (!mayStartHeader(cells[0] as string)) return false;
    const names = new Set(cells.slice(0, width).map(normalizeName));
    return names.size === headerNames.size && [...names].every((name) => headerNames.has(name));
  };
}

/** Tests whether a row would do as a header for the type, whatever other cells it has. */
function createNamesColumnsTest(spec: TableSpec, format: CellFormat): RowTest | undefined {
  const { schema, headerParameter } = spec;
  if (!schema || headerParameter === 'absent') return undefined;

  const namePattern = namePatternOf(schema);
  const mustBeNamed = schema.columns.filter(
    ({ required, position }) => required && position === undefined,
  );
  const minNames = Math.max(mustBeNamed.length, MIN_NAMES_IN_HEADER);

  return (row) => {
    if (!hasEnoughMatches(row.cells, namePattern, minNames)) return false;
    const named = new Set(columnsNamedIn(row, schema, format));
    return named.size >= MIN_NAMES_IN_HEADER && mustBeNamed.every((column) => named.has(column));
  };
}

/** Whether at least `minMatches` cells match. It stops as soon as too few cells are left. */
function hasEnoughMatches(cells: readonly string[], pattern: RegExp, minMatches: number): boolean {
  let matches = 0;
  for (let position = 0; position < cells.length; position++) {
    const cellsLeft = cells.length - position;
    if (matches + cellsLeft < minMatches) return false;
    if (pattern.test(cells[position] as string)) matches++;
  }
  return matches >= minMatches;
}

function startsWithDigit(cell: string): boolean {
  const code = cell.charCodeAt(0);
  return code >= DIGIT_0 && code <= DIGIT_9;
}
