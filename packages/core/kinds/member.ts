import { isRecord } from '../binding/is-record';
import type { Description, FieldDescription, MemberDescription } from '../descriptions/description';
import { unwrap, wireKindOf } from '../descriptions/wire-kind';
import type { Kind } from './kind';

/**
 * One member of a `oneOf`: a model together with its tag. In `{ "type": "cat" }`, `type` is the
 * discriminator and `cat` is the tag. The model may declare the discriminator as a field, or not.
 */
export const member: Kind<MemberDescription> = {
  binder(type, compiler) {
    const { discriminator, uniqueClass } = type;
    const bindModel = compiler.binder(type.model);
    if (declaredTagFieldOf(type)) return bindModel;

    return (data, binding) => {
      if (!isRecord(data)) return bindModel(data, binding);
      if (uniqueClass && data instanceof uniqueClass) return bindModel(data, binding);

      const { [discriminator]: _tag, ...dataWithoutTag } = data;
      const value = bindModel(dataWithoutTag, binding);
      // With no class to tell which member it is, the value needs its tag to be written again.
      if (!uniqueClass && isRecord(value)) value[discriminator] = type.tag;
      return value;
    };
  },

  writer(type, compiler) {
    const writeModel = compiler.writer(type.model);
    const tagEntry = { [type.discriminator]: wireTagOf(type) };
    return (value, writing) => {
      const plain = writeModel(value, writing) as object;
      // The first spread puts the tag first, and the last keeps a field from replacing it.
      return { ...tagEntry, ...plain, ...tagEntry };
    };
  },
};

/** The discriminator's field, if the member's model declares one. */
export function declaredTagFieldOf(type: MemberDescription): FieldDescription | undefined {
  const model = unwrap(type.model);
  if (model.kind !== 'model') return undefined;
  return model.fields.find(({ name }) => name === type.discriminator);
}

/** The discriminator as a converter sees it: a required field that allows the members' tags. */
export function tagFieldOf(
  members: readonly [MemberDescription, ...MemberDescription[]],
): FieldDescription {
  const [{ discriminator, direction }] = members;
  const tags = members.map(wireTagOf);
  const tagType: Description = {
    kind: 'scalar',
    name: 'Tag',
    direction,
    declared: undefined,
    scalar: typeof tags[0] as 'string' | 'number' | 'boolean',
    constraints: { enum: tags },
  };
  const declaredField = members.map(declaredTagFieldOf).find((field) => field !== undefined);

  return {
    name: discriminator,
    property: discriminator,
    aliases: [],
    description: undefined,
    xml: {},
    ...declaredField,
    optional: false,
    nullable: false,
    keepsNull: false,
    readOnly: false,
    writeOnly: false,
    type: tagType,
  };
}

/** `oneOf` takes tags as an object's keys, so they are strings unless a field says otherwise. */
function wireTagOf(type: MemberDescription): string | number | boolean {
  const field = declaredTagFieldOf(type);
  if (!field) return type.tag;

  const kind = wireKindOf(field.type);
  if (kind === 'number') return Number(type.tag);
  if (kind === 'boolean') return type.tag === 'true';
  return type.tag;
}
