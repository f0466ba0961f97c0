import { getOwn, type Dictionary } from '#internal';
import type { Binder, Binding } from '../binding/binding';
import { isRecord } from '../binding/is-record';
import { UnwritableError } from '../binding/writing';
import type { MemberDescription, TaggedUnionDescription } from '../descriptions/description';
import { describeValue } from '../problems/describe-value';
import type { Kind } from './kind';
import { declaredTagFieldOf, tagFieldOf } from './member';

/** A `oneOf`. It finds the member by the data's tag, and leaves the rest to that member. */
export const taggedUnion: Kind<TaggedUnionDescription> = {
  binder(type, compiler) {
    const { discriminator, members } = type;
    const tagKeys = [discriminator, ...tagFieldOf(members).aliases];
    const reportBadTag = badTagReporter(type);

    return (data, binding) => {
      if (!isRecord(data)) return binding.mismatch(data, `an object (${type.name})`);

      const sentTag = tagKeys.map((key) => getOwn(data, key)).find((tag) => tag !== undefined);
      const tag = typeof sentTag === 'string' && binding.dialect ? sentTag.trim() : sentTag;
      const member = binding.isConverterResult
        ? memberOfValue(type, data)
        : members.find((candidate) => hasTag(candidate, tag));
      if (!member) return reportBadTag(tag, binding);

      const memberData = tag === sentTag ? data : { ...data, [discriminator]: tag };
      return compiler.binder(member)(memberData, binding);
    };
  },

  writer(type, compiler) {
    return (value, writing) => {
      if (!isRecord(value)) throw UnwritableError.wrongType(type, value);

      const member = memberOfValue(type, value);
      if (member) return compiler.writer(member)(value, writing);

      throw new UnwritableError(
        `the value is none of ${type.name}. Make it an instance of a member, ` +
          `or give it the property "${type.discriminator}".`,
      );
    };
  },
};

/** Makes the function that adds the fault for a tag that is missing or names no member. */
function badTagReporter(type: TaggedUnionDescription): (tag: unknown, binding: Binding) => unknown {
  const { discriminator, members } = type;
  const allowed = members.map(({ tag }) => tag);
  const expected = `one of ${allowed.map(describeValue).join(', ')}`;
  const refuseTag: Binder = (tag, binding) => binding.mismatch(tag, expected, 'enum', { allowed });

  return (tag, binding) => {
    const isMissing = tag === undefined || tag === null || tag === '';
    if (!isMissing) return binding.bindChild(discriminator, refuseTag, tag);

    const message = `"${discriminator}" is required, but is missing. Give it ${expected}.`;
    return binding.add('required', message, { field: discriminator }, [discriminator]);
  };
}

/** The member for a value that a user's code built: by its nearest class, or else by its tag. */
function memberOfValue(
  { members, discriminator }: TaggedUnionDescription,
  value: Dictionary,
): MemberDescription | undefined {
  let prototype: unknown = Object.getPrototypeOf(value);
  while (prototype) {
    const member = members.find(({ uniqueClass }) => uniqueClass?.prototype === prototype);
    if (member) return member;
    prototype = Object.getPrototypeOf(prototype);
  }

  return members.find((member) => {
    const tagProperty = declaredTagFieldOf(member)?.property ?? discriminator;
    return hasTag(member, value[tagProperty] ?? value[discriminator]);
  });
}

function hasTag(member: MemberDescription, tag: unknown): boolean {
  const isTagType = typeof tag === 'string' || typeof tag === 'number' || typeof tag === 'boolean';
  return isTagType && String(tag) === member.tag;
}
