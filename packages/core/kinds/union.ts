import { getOwn } from '#internal';
import { isRecord } from '../binding/is-record';
import { Unwritable } from '../binding/writing';
import type {
  Description,
  FieldDescription,
  MemberDescription,
  Scalar,
  UnionDescription,
} from '../descriptions/description';
import { isSingleValue, wireKindOf } from '../descriptions/wire-kind';
import { describeValue } from '../problems/describe-value';
import { describe } from '../resolution/describe';
import type { Kind } from './kind';
import { ownTagField, tagField } from './member';

export const union: Kind<UnionDescription> = {
  outline({ members, discriminator }, compiler) {
    const byName = new Map<string, FieldDescription[]>();
    for (const field of members.flatMap((member) => compiler.outline(member).fields?.slice(1) ?? [])) {
      byName.set(field.name, [...(byName.get(field.name) ?? []), field]);
    }
    const fields = Array.from(byName.values(), (same) => sharedField(same, same.length < members.length));
    return { fields: [tagField(members), ...fields], discriminator, members };
  },

  binder(type, compiler) {
    const { discriminator, members } = type;
    const allowed = members.map(({ tag }) => tag);
    const expected = `one of ${allowed.map(describeValue).join(', ')}`;
    const names = [discriminator, ...tagField(members).aliases];
    return (data, binding) => {
      if (!isRecord(data)) return binding.mismatch(data, `an object (${type.name})`);
      const raw = names.map((name) => getOwn(data, name)).find((each) => each !== undefined);
      const tag = typeof raw === 'string' && binding.dialect ? raw.trim() : raw;
      const member = binding.builtByHand ? memberOf(type, data) : members.find((each) => hasTag(each, tag));
      if (member) return compiler.binder(member)(tag === raw ? data : { ...data, [discriminator]: tag }, binding);
      if (tag !== undefined && tag !== null && tag !== '') {
        return binding.under(discriminator, () => binding.mismatch(tag, expected, 'enum', { allowed }), tag);
      }
      const message = `"${discriminator}" is required, but is missing. Give it ${expected}.`;
      return binding.add('required', message, { field: discriminator }, [discriminator]);
    };
  },

  writer: (type, compiler) => (value, writing) => {
    if (!isRecord(value)) return Unwritable.mismatch(type, value);
    const member = memberOf(type, value);
    if (member) return compiler.writer(member)(value, writing);
    throw new Unwritable(
      `the value is none of ${type.name}. Make it an instance of a member, or give it the property "${type.discriminator}".`,
    );
  },
};

/** By the value's nearest class, or else by its tag. */
function memberOf(
  { members, discriminator }: UnionDescription,
  value: Record<string, unknown>,
): MemberDescription | undefined {
  for (let at: unknown = Object.getPrototypeOf(value); at; at = Object.getPrototypeOf(at)) {
    const member = members.find(({ ownClass }) => ownClass?.prototype === at);
    if (member) return member;
  }
  return members.find((member) =>
    hasTag(member, value[ownTagField(member)?.property ?? discriminator] ?? value[discriminator]),
  );
}

function hasTag({ tag }: MemberDescription, found: unknown): boolean {
  return (
    (typeof found === 'string' || typeof found === 'number' || typeof found === 'boolean') && String(found) === tag
  );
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
  if (!types.every(isSingleValue)) return describe(Object, first.direction);
  const scalar = types.every((type) => wireKindOf(type) === wireKindOf(first)) ? wireKindOf(first) : 'string';
  return {
    kind: 'scalar',
    name: first.name,
    direction: first.direction,
    declared: undefined,
    scalar: scalar as Scalar,
    constraints: {},
  };
}
