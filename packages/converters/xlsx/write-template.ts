// Writes an empty sheet that helps a person to fill it in (ECMA-376 part 1, §18.3.1.32).
import { bodyTypeOf, type BodyType, type OutputMessage } from '#core/public';
import { clip } from '#internal';
import { lettersOf } from '../table/column-letters';
import { gridOf, type GridColumn } from '../table/grid';
import { encodeText } from './cell-text';
import { inputFormatOf } from './column-cells';
import { MAX_ROWS, type Table } from './sheet-writer';
import type { XlsxOptions } from './xlsx-options';

// Excel's own limits.
const MAX_PROMPT_LENGTH = 255;
const MAX_INLINE_LIST_LENGTH = 255;

/** What would end a value in a list within the formula, or be trimmed or run there. */
const NOT_IN_INLINE_LIST = /[,;"\p{Cc}]|^[\s=]|\s$|^$/u;

type Choice = string | number;

/** The template's sheet, and a hidden one for each list that a formula can't hold. */
export function templateTablesOf(
  name: string,
  listType: BodyType,
  options: Pick<OutputMessage, 'columns'> & Pick<XlsxOptions, 'header'>,
): Table[] {
  const grid = gridOf(listType.item ?? listType, [], options);
  const hasHeader = options.header !== false;
  const firstLine = hasHeader ? 2 : 1;
  const listTables: Table[] = [];

  function formulaFor(choices: readonly Choice[]): string {
    if (fitsInline(choices)) return `"${choices.join(',')}"`;

    const listName = listSheetName(listTables.length + 1, name);
    listTables.push(listTableOf(listName, choices));
    return `'${listName}'!$A$${firstLine}:$A$${firstLine + choices.length - 1}`;
  }

  const validations = grid.columns.flatMap((column, position) => {
    const choices = choicesOf(column);
    const formula = choices.length > 0 ? formulaFor(choices) : undefined;
    return validationsXml(lettersOf(position), formula, column.description, hasHeader);
  });

  const columnFormats = grid.columns.map(inputFormatOf);
  return [{ name, grid, rows: [], isToBeFilled: true, columnFormats, validations }, ...listTables];
}

function choicesOf({ type, variants }: GridColumn): Choice[] {
  const types = variants?.types ?? [type];
  // With a `text` option, a cell is spelled otherwise than its value.
  const enums = types.map((each) => (each?.text ? undefined : each?.choices));
  if (enums.includes(undefined)) return [];

  const isChoice = (value: unknown): value is Choice =>
    typeof value === 'string' || typeof value === 'number';
  return [...new Set(enums.flat().filter(isChoice))];
}

/** A fraction would be spelled by the reader's locale. */
function fitsInline(choices: readonly Choice[]): boolean {
  const isPlain = (choice: Choice): boolean =>
    typeof choice === 'string' ? !NOT_IN_INLINE_LIST.test(choice) : Number.isSafeInteger(choice);
  return choices.every(isPlain) && choices.join(',').length <= MAX_INLINE_LIST_LENGTH;
}

function listSheetName(number: number, templateName: string): string {
  const name = `List ${number}`;
  return name.toLowerCase() === templateName.toLowerCase() ? `${name}_` : name;
}

function listTableOf(name: string, choices: readonly Choice[]): Table {
  const columns = [{ heading: 'Values', type: bodyTypeOf(Object, 'response') }];
  return { name, grid: { columns, valuesOf: (choice) => [choice] }, rows: choices, isHidden: true };
}

/** The description is shown for the heading too, to which the list doesn't apply. */
function validationsXml(
  letters: string,
  formula: string | undefined,
  description: string | undefined,
  hasHeader: boolean,
): string[] {
  const text = description && encodeText(clip(description, MAX_PROMPT_LENGTH - 1));
  const prompt = text ? ` showInputMessage="1" prompt="${text.replaceAll('\n', '&#10;')}"` : '';
  const promptFor = (cells: string): string[] =>
    prompt ? [`<dataValidation ${prompt.trim()} sqref="${cells}"/>`] : [];

  if (formula === undefined) return promptFor(`${letters}1:${letters}${MAX_ROWS}`);

  const cells = `${letters}${hasHeader ? 2 : 1}:${letters}${MAX_ROWS}`;
  const list =
    `<dataValidation type="list" allowBlank="1" showErrorMessage="1"${prompt} sqref="${cells}">` +
    `<formula1>${encodeText(formula).replaceAll('&quot;', '"')}</formula1></dataValidation>`;
  return hasHeader ? [list, ...promptFor(`${letters}1`)] : [list];
}
