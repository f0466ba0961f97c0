import { bodyTypeOf, type BodyType } from '#core/public';
import { tableSchemaOf, type TableSchema } from './columns';

const DIRECTIONS = ['request', 'response'] as const;

/**
 * The first of these columns or form fields that falls to a `strict` model, which doesn't declare
 * it. A read-only or write-only field counts as declared in both directions.
 *
 * @param hasColumn Whether a schema has a column of that name.
 */
export function findUndeclaredName(
  type: BodyType,
  names: Iterable<string>,
  hasColumn: (schema: TableSchema, name: string) => boolean,
): string | undefined {
  const isDeclared = (name: string): boolean =>
    DIRECTIONS.some((direction) => hasColumn(tableSchemaOf(bodyTypeOf(type, direction)), name));

  return [...names].find((name) => name !== '' && isStrictAbout(type, name) && !isDeclared(name));
}

/** The innermost model that a dotted name leads into decides: for `author.age`, the author's. */
function isStrictAbout(type: BodyType, name: string): boolean {
  if (type.members) {
    return [...type.members.values()].every((member) => isStrictAbout(member, name));
  }

  const parentField = type.fields.find(
    (field) => field.type.kind === 'model' && name.startsWith(`${field.name}.`),
  );
  if (!parentField) return type.strict === true;
  return isStrictAbout(parentField.type, name.slice(parentField.name.length + 1));
}
