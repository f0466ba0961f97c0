import { TextDialect, type ResolvedType } from '#core';
import { typesWithin } from '#internal';
import { tableSchemaOf, type Column } from '../table/columns';
import { positionsOf } from './positions-of';
import { HIDDEN_CELL, type SourceCell, type SourceRow } from './source';

/** A shorter secret may be part of any text by chance. */
const MIN_RECOGNIZABLE_LENGTH = 4;
/** A fault's message shows such a number too. */
const SMALL_NUMBER = /^-?\d\d?$/;

/** Empties the cells of a rejected row that hold a write-only value, or may hold one. */
export class SecretFilter {
  /** The names of the type's columns that hold one. */
  private readonly secretNames: ReadonlySet<string>;

  constructor(rowType: ResolvedType) {
    const columns = rowType.kind === 'any' ? [] : tableSchemaOf(rowType).columns;
    const secretColumns = columns.filter(({ path }) => mayHoldSecret(rowType, path));
    this.secretNames = new Set(secretColumns.map(({ name }) => name));
  }

  /** @param invalidPaths Those of the row's values that the type has refused. */
  apply(row: SourceRow, invalidPaths: readonly string[]): SourceCell[] {
    const { cells, table, maxSlip } = row;
    const secretPositions = this.findSecretPositions(row);
    const secrets = new Set(secretPositions.map((position) => cells[position]?.text ?? ''));
    const longSecrets = [...secrets].filter(({ length }) => length >= MIN_RECOGNIZABLE_LENGTH);
    const invalidPositions = new Set(invalidPaths.flatMap((path) => positionsOf(path, table)));
    const invalidSecrets = secretPositions.filter((position) => invalidPositions.has(position));

    const firstSecret = secretPositions[0] ?? 0;
    const firstSlipped = maxSlip === undefined ? Infinity : firstSecret - maxSlip;

    return cells.map((cell, position) => {
      const { text } = cell;
      const mayBeSecret =
        secrets.has(text) ||
        position >= firstSlipped ||
        (invalidPositions.has(position) && !SMALL_NUMBER.test(text)) ||
        holdsOtherRows(text, table.delimiter) ||
        longSecrets.some((secret) => text.includes(secret)) ||
        invalidSecrets.some((secretPosition) => mayBeSwapped(row, secretPosition, position));
      return mayBeSecret && text !== '' ? HIDDEN_CELL : cell;
    });
  }

  /** Where the file lacks a secret's heading, any unread column may be that one, misspelt. */
  private findSecretPositions({ table }: SourceRow): number[] {
    const { headings, columnOrder } = table;
    const isSecret = (column: Column | undefined): boolean =>
      column !== undefined && this.secretNames.has(column.name);

    const foundCount = new Set(columnOrder.filter(isSecret)).size;
    const hasAllSecrets = foundCount > 0 && foundCount === this.secretNames.size;

    return headings.flatMap((_, position) => {
      const column = columnOrder[position];
      const holdsSecret = column ? isSecret(column) : !hasAllSecrets;
      return holdsSecret ? [position] : [];
    });
  }
}

/** Whether the value at a path is write-only, or has a part that is. */
function mayHoldSecret(type: ResolvedType, path: readonly string[], isInSchema = false): boolean {
  if (type.members) {
    return [...type.members.values()].some((member) => mayHoldSecret(member, path, isInSchema));
  }

  const [key, ...rest] = path;
  if (key === undefined) {
    // A schema's union or tuple shows no fields, so nothing says which of its parts are secret.
    const isOpaque = typesWithin(type).some(({ kind, values }) => kind === 'any' && !values);
    return type.redactor !== undefined || (isInSchema && isOpaque);
  }

  const field = type.fields.find(({ name }) => name === key);
  if (!field) return false;

  const isSchemaWithSecrets = type.jsonSchema !== undefined && type.hasSecrets;
  return field.writeOnly || mayHoldSecret(field.type, rest, isInSchema || isSchemaWithSecrets);
}

/** A stray quote joins all lines up to the next one into a cell, with their secrets. */
function holdsOtherRows(text: string, delimiter: string | undefined): boolean {
  return delimiter !== undefined && text.includes(delimiter) && /[\r\n]/.test(text);
}

/** Whether a cell and an invalid secret might both be valid, each in the other's place. */
function mayBeSwapped(
  { table, cells }: SourceRow,
  secretPosition: number,
  position: number,
): boolean {
  const [secret = '', text = ''] = [cells[secretPosition]?.text, cells[position]?.text];
  const [secretColumn, column] = [table.columnOrder[secretPosition], table.columnOrder[position]];
  if (!secretColumn || !mayHold(secretColumn, text)) return false;
  return !column || mayHold(column, secret);
}

/** This goes by a scalar's declared rules, so that no transform of the app's gets a secret. */
function mayHold({ type, required }: Column, text: string): boolean {
  const { description } = type as ResolvedType;
  if (description.kind !== 'scalar') return true;
  if (text === '' && !required) return true;

  const { value, faults } = (type as ResolvedType).tryBind(text, {}, new TextDialect());
  return !faults && (description.isWithinBounds?.(value) ?? true);
}
