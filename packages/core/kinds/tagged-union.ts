import { getOwn } from '#internal';
import { isRecord } from '../binding/is-record';
import { Unwritable } from '../binding/writing';
import type { MemberDescription, TaggedUnionDescription } from '../descriptions/description';
import { describeValue } from '../problems/describe-value';
import type { Kind } from './kind';
import { ownTagField, tagField } from './member';

export const taggedUnion: Kind<TaggedUnionDescription> = {
  binder(type, compiler) {
    const { discriminator, members } = type;
    const allowed = members.map(({ tag }) => tag);
    const expected = `one of ${allowed.map(describeValue).join(', ')}`;
    const names = [discriminator, ...tagField(members).aliases];
    return (data, binding) => {
      if (!isRecord(data)) return binding.mismatch(data, `an object (${type.name})`);
      const raw = names.map((name) => getOwn(data, name)).find((each) => each !== undefined);
      const tag = typeof raw === 'string' && binding.dialect ? raw.trim() : raw;
      const member = binding.builtByHand
        ? memberOf(type, data)
        : members.find((each) => hasTag(each, tag));
      if (member)
        return compiler.binder(member)(
          tag === raw ? data : { ...data, [discriminator]: tag },
          binding,
        );
      if (tag !== undefined && tag !== null && tag !== '') {
        return binding.under(
          discriminator,
          () => binding.mismatch(tag, expected, 'enum', { allowed }),
          tag,
        );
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
  { members, discriminator }: TaggedUnionDescription,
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
    (typeof found === 'string' || typeof found === 'number' || typeof found === 'boolean') &&
    String(found) === tag
  );
}
