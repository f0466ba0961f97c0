import type { ModelClass } from '../declarations/body-type';
import { inheritedOptionsOf, modelNameOf, modelMetadata } from '../declarations/model-decorators';
import type { Declaration, Description } from '../descriptions/description';
import { describeFields, fieldsOfClass } from './describe-fields';
import { describeList } from './describe-list';
import type { Resolver } from './resolver';

/** A class with `@Field`s or `@ListOf`. */
export function describeClass(
  declared: Declaration,
  type: ModelClass,
  resolver: Resolver,
): Description {
  const notes = modelMetadata.inherited(type);
  const name = modelNameOf(type);
  const item = notes.findLast((note) => note.item)?.item;
  if (Array.isArray(construct(type)) !== Boolean(item)) {
    throw new Error(
      item
        ? `${name} has @ListOf, so it must extend Array`
        : `${name} extends Array, so it needs @ListOf`,
    );
  }
  const traits = {
    instanceClass: type,
    validators: notes.flatMap((note) => note.options?.validate ?? []),
  };
  if (item)
    return describeList(declared, item.type, resolver, {
      ...traits,
      name,
      xml: inheritedOptionsOf(type).xml,
    });
  return resolver.make(declared, { kind: 'model', name, ...traits }, () =>
    describeFields(fieldsOfClass(type), resolver),
  );
}

function construct(type: ModelClass): object {
  try {
    return new type();
  } catch (error) {
    throw new Error(`${type.name} must be constructible with no arguments`, { cause: error });
  }
}
