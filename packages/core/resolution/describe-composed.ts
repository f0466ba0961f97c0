import type { TypeRef } from '../declarations/body-type';
import { Composed, type TypeDefinition } from '../declarations/composed-types';
import { isModelClass } from '../declarations/model-decorators';
import { resolveForwardRef } from '../declarations/forward-ref';
import { DescribedType } from '../descriptions/described-type';
import {
  NO_CLASS,
  type Declaration,
  type Description,
  type MemberDescription,
} from '../descriptions/description';
import { isScalar, unwrap } from '../descriptions/wire-kind';
import { describeFields, fieldsOfClass, type DeclaredFields } from './describe-fields';
import type { Resolver } from './resolver';

type RecipeOf<Kind> = Extract<TypeDefinition, { kind: Kind }>;

/** What `customType`, `mapOf`, `oneOf`, `objectOf` and `partialOf` declare. */
export function describeComposed(
  declared: Declaration,
  recipe: TypeDefinition,
  resolver: Resolver,
): Description {
  switch (recipe.kind) {
    case 'custom':
      return describeCustom(declared, recipe, resolver);
    case 'map':
      return resolver.make(declared, { kind: 'map', name: 'Object', keepsNull: false }, () => ({
        values: resolver.describe(recipe.values),
      }));
    case 'taggedUnion':
      return describeUnion(declared, recipe, resolver);
    case 'object':
    case 'partial': {
      const model = declaredFieldsOf(declared.ref);
      const head = {
        kind: 'model',
        name: model.name,
        partial: recipe.kind === 'partial',
        ...NO_CLASS,
      } as const;
      return resolver.make(declared, head, () => describeFields(model, resolver));
    }
  }
}

function describeCustom(
  declared: Declaration,
  recipe: RecipeOf<'custom'>,
  resolver: Resolver,
): Description {
  const { name, read, write, ...constraints } = recipe.options;
  if (typeof read !== 'function' || typeof write !== 'function')
    throw new Error('customType needs the functions read and write');
  const wire = resolver.describe(recipe.wire, { ...constraints, ...declared.constraints });
  if (!isScalar(wire))
    throw new Error(
      `customType stands on a single value, such as String, and ${wire.name} is none`,
    );
  return resolver.make(declared, { kind: 'custom', name: name ?? wire.name }, () => ({
    wire,
    read,
    write,
  }));
}

function describeUnion(
  declared: Declaration,
  recipe: RecipeOf<'taggedUnion'>,
  resolver: Resolver,
): Description {
  const { discriminator } = recipe;
  if (
    typeof discriminator !== 'string' ||
    discriminator === '' ||
    discriminator === '__proto__' ||
    Object.keys(recipe.members).length === 0
  ) {
    throw new Error(
      "oneOf takes the name of a key and the members by their tags, as in oneOf('kind', { cat: Cat })",
    );
  }
  const refs = Object.entries(recipe.members).map(
    ([tag, ref]) => [tag, resolveForwardRef(ref)] as const,
  );
  return resolver.make(
    declared,
    { kind: 'taggedUnion', name: recipe.name ?? 'Item', discriminator },
    () => {
      const members = refs.map(([tag, ref]): MemberDescription => {
        const model = resolver.describe(ref);
        if (unwrap(model).kind !== 'model') {
          throw new Error(`a member of oneOf is a type with fields, and that of "${tag}" is none`);
        }
        const ownClass =
          isModelClass(ref) && refs.filter(([, other]) => other === ref).length === 1
            ? ref
            : undefined;
        const { name, direction } = model;
        return Object.freeze({
          kind: 'member',
          name,
          direction,
          declared: undefined,
          discriminator,
          tag,
          model,
          ownClass,
        });
      }) as [MemberDescription, ...MemberDescription[]];
      return {
        members,
        name: recipe.name ?? [...new Set(members.map(({ name }) => name))].join('Or'),
      };
    },
  );
}

function declaredFieldsOf(given: TypeRef): DeclaredFields {
  const ref = resolveForwardRef(given);
  if (ref instanceof DescribedType && ref.description.declared)
    return declaredFieldsOf(ref.description.declared.ref);
  if (isModelClass(ref) && !(ref.prototype instanceof Array)) return fieldsOfClass(ref);
  const recipe = ref instanceof Composed ? ref.definition : undefined;
  if (recipe?.kind === 'partial') {
    const whole = declaredFieldsOf(recipe.model);
    return { ...whole, name: `Partial${whole.name}` };
  }
  if (recipe?.kind !== 'object') {
    throw new Error(
      "partialOf takes a class with @Field or an objectOf; for a schema, use its library's own partial",
    );
  }
  const fields = Object.entries(recipe.fields).map(
    ([property, type]) => [property, { type, options: {} }] as const,
  );
  return { name: recipe.name ?? 'Item', fields: new Map(fields), options: {}, owner: undefined };
}
