import { isRecord } from '../binding/is-record';
import type { Description, FieldDescription, MemberDescription } from '../descriptions/description';
import { unwrap, wireKindOf } from '../descriptions/wire-kind';
import type { Kind } from './kind';

export const member: Kind<MemberDescription> = {
  binder(type, compiler) {
    const { discriminator } = type;
    const bind = compiler.binder(type.model);
    if (ownTagField(type)) return bind;
    return (data, binding) => {
      if (!isRecord(data) || (type.ownClass && data instanceof type.ownClass))
        return bind(data, binding);
      const { [discriminator]: tag, ...others } = data;
      const value = bind(others, binding);
      // Where its class doesn't say what it is, the value needs its tag to be written again.
      if (!type.ownClass && isRecord(value)) value[discriminator] = type.tag;
      return value;
    };
  },

  writer(type, compiler) {
    const write = compiler.writer(type.model);
    const tag = { [type.discriminator]: wireTagOf(type) };
    // Spread twice, so that the tag comes first and can't be replaced.
    return (value, writing) => ({ ...tag, ...(write(value, writing) as object), ...tag });
  },
};

/** The discriminator, where the member declares it. */
export function ownTagField({
  model,
  discriminator,
}: MemberDescription): FieldDescription | undefined {
  const bare = unwrap(model);
  return bare.kind === 'model' ? bare.fields.find(({ name }) => name === discriminator) : undefined;
}

/** The discriminator of these members as a converter sees it. */
export function tagField(
  members: readonly [MemberDescription, ...MemberDescription[]],
): FieldDescription {
  const [first] = members;
  const { discriminator: name, direction } = first;
  const tags = members.map(wireTagOf);
  const scalar = typeof tags[0] as 'string' | 'number' | 'boolean';
  const type: Description = {
    kind: 'scalar',
    name: 'Tag',
    direction,
    declared: undefined,
    scalar,
    constraints: { enum: tags },
  };
  const defaults = { name, property: name, aliases: [], description: undefined, xml: {} };
  const flags = {
    optional: false,
    nullable: false,
    keepsNull: false,
    readOnly: false,
    writeOnly: false,
  };
  return { ...defaults, ...members.map(ownTagField).find(Boolean), ...flags, type };
}

/** Tags are an object's keys, and so strings, unless the member declares a number or a boolean. */
function wireTagOf(type: MemberDescription): string | number | boolean {
  const own = ownTagField(type);
  const kind = own && wireKindOf(own.type);
  return kind === 'number' ? Number(type.tag) : kind === 'boolean' ? type.tag === 'true' : type.tag;
}
