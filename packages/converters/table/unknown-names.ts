import { bodyTypeOf, type BodyType } from '#core/public';
import { tableSchemaOf, type TableSchema } from './columns';

/**
 * The first of these columns or form fields that a strict model would have to hold, but doesn't declare.
 *
 * @param isIn Whether a table has a column of that name.
 */
export function findRefusedName(
  type: BodyType,
  names: Iterable<string>,
  isIn: (table: TableSchema, name: string) => boolean,
): string | undefined {
  const isRefused = (name: string): boolean => {
    if (name === '' || !isStrictAbout(type, name)) return false;
    // A field that only travels the other way is known too.
    return !(['request', 'response'] as const).some((direction) =>
      isIn(tableSchemaOf(bodyTypeOf(type, direction)), name),
    );
  };
  return [...names].find(isRefused);
}

/** The innermost model that a dotted name leads into decides. */
function isStrictAbout(type: BodyType, name: string): boolean {
  if (type.members)
    return [...type.members.values()].every((member) => isStrictAbout(member, name));
  const holder = type.fields.find(
    (field) => field.type.kind === 'model' && name.startsWith(`${field.name}.`),
  );
  return holder
    ? isStrictAbout(holder.type, name.slice(holder.name.length + 1))
    : type.strict === true;
}
