import { groupBy } from '#internal';
import type { Description, FieldDescription, Scalar } from '../descriptions/description';
import { innerOf, isScalar, wireKindOf } from '../descriptions/wire-kind';
import { tagField } from '../kinds/member';
import { describe } from '../resolution/describe';

/** A type's fields as a converter sees them. A `oneOf` has its tag first, and then those of all its members. */
export function fieldsOf(type: Description): readonly FieldDescription[] {
  if (type.kind === 'model')
    return type.partial ? type.fields.map((field) => ({ ...field, optional: true })) : type.fields;
  if (type.kind === 'member')
    return [
      tagField([type]),
      ...fieldsOf(type.model).filter(({ name }) => name !== type.discriminator),
    ];
  if (type.kind !== 'taggedUnion') {
    const inner = innerOf(type);
    return inner ? fieldsOf(inner) : [];
  }
  const all = type.members.flatMap((member) => fieldsOf(member).slice(1));
  const groups = [...groupBy(all, ({ name }) => name).values()];
  return [
    tagField(type.members),
    ...groups.map((same) => sharedField(same, same.length < type.members.length)),
  ];
}

/** One field for those of several members that have its name, for a converter that knows nothing of members. */
function sharedField(fields: readonly FieldDescription[], lacking: boolean): FieldDescription {
  const [first] = fields as [FieldDescription];
  return {
    ...first,
    type: sharedType(
      first.type,
      fields.map(({ type }) => type),
    ),
    aliases: [...new Set(fields.flatMap(({ aliases }) => aliases))],
    optional: lacking || fields.some(({ optional }) => optional),
    nullable: fields.some(({ nullable }) => nullable),
  };
}

function sharedType(first: Description, types: readonly Description[]): Description {
  if (types.every((type) => type === first)) return first;
  if (!types.every(isScalar)) return describe(Object, first.direction);
  const scalar = types.every((type) => wireKindOf(type) === wireKindOf(first))
    ? wireKindOf(first)
    : 'string';
  return {
    kind: 'scalar',
    name: first.name,
    direction: first.direction,
    declared: undefined,
    scalar: scalar as Scalar,
    constraints: {},
  };
}
