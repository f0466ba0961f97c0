import type { ModelClass } from '../declarations/body-type';
import { inheritedOptionsOf, modelMetadata, modelNameOf } from '../declarations/model-decorators';
import type { ClassInfo, Declaration, Description } from '../descriptions/description';
import { declaredModelOfClass, describeFields } from './describe-fields';
import { describeList } from './describe-list';
import type { Resolver } from './resolver';

/** Describes a class with `@Field`s or with `@ListOf`. */
export function describeClass(
  declared: Declaration,
  type: ModelClass,
  resolver: Resolver,
): Description {
  const hierarchy = modelMetadata.inherited(type);
  const name = modelNameOf(type);
  const listOf = hierarchy.findLast((metadata) => metadata.listOf)?.listOf;

  const extendsArray = Array.isArray(construct(type));
  if (listOf && !extendsArray) throw new Error(`${name} has @ListOf, so it must extend Array`);
  if (extendsArray && !listOf) throw new Error(`${name} extends Array, so it needs @ListOf`);

  const classInfo: ClassInfo = {
    instanceClass: type,
    validators: hierarchy.flatMap((metadata) => metadata.options?.validate ?? []),
  };
  if (listOf) {
    const { xml } = inheritedOptionsOf(type);
    return describeList(declared, listOf.item, resolver, { ...classInfo, name, xml });
  }
  return resolver.define(declared, { kind: 'model', name, ...classInfo }, () =>
    describeFields(declaredModelOfClass(type), resolver),
  );
}

/** Binding constructs the class in the same way, so a failure shows at start-up. */
function construct(type: ModelClass): object {
  try {
    return new type();
  } catch (error) {
    throw new Error(`${type.name} must be constructible with no arguments`, { cause: error });
  }
}
