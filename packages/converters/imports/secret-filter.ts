import type { ResolvedType } from '#core';
import { typesWithin } from '#internal';
import { tableSchemaOf, type Column } from '../table/columns';
import { EMPTY_CELL, type SourceCell, type SourceRow } from './source';

/** A shorter secret may be part of any text by chance. */
const MIN_RECOGNIZABLE_LENGTH = 4;

/** Empties the cells of a rejected row that hold a write-only value, or may hold one. */
export class SecretFilter {
  /** The names of the type's columns that hold one. */
  private readonly secretNames: ReadonlySet<string>;

  constructor(rowType: ResolvedType) {
    const columns = rowType.kind === 'any' ? [] : tableSchemaOf(rowType).columns;
    const secretColumns = columns.filter(({ path }) => mayHoldSecret(rowType, path));
    this.secretNames = new Set(secretColumns.map(({ name }) => name));
  }

  /** @param invalidPositions Those of the cells that are no value of their column's type. */
  apply(row: SourceRow, invalidPositions: readonly number[]): SourceCell[] {
    const { cells, table, maxSlip } = row;
    const secretPositions = this.findSecretPositions(row);
    const secrets = secretPositions.map((position) => cells[position]?.text ?? '');
    const firstSlipped = maxSlip === undefined ? Infinity : (secretPositions[0] ?? 0) - maxSlip;

    return cells.map((cell, position) => {
      const { text } = cell;
      const mayBeSecret =
        secretPositions.includes(position) ||
        position >= firstSlipped ||
        invalidPositions.includes(position) ||
        holdsOtherRows(text, table.delimiter) ||
        secrets.some((secret) => repeatsSecret(text, secret));
      return mayBeSecret ? EMPTY_CELL : cell;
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

/** As a column "Repeat the password" does. */
function repeatsSecret(text: string, secret: string): boolean {
  return secret.length < MIN_RECOGNIZABLE_LENGTH ? text === secret : text.includes(secret);
}
