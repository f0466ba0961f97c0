import type { TypeRef } from '../declarations/body-type';
import { isShaped } from '../declarations/shaped-as';

/** What is wrong with something that was given as a type. */
export function whyNoType(ref: TypeRef | undefined): string {
  if (ref === undefined)
    return 'the type is undefined; name one, such as String, or for a class that is defined later, () => TheClass';
  if (Array.isArray(ref) || ref === Array) return 'a list is written with its one item type, such as [Book]';
  if (isShaped(ref)) return 'this type can only be a whole body';
  if (typeof ref !== 'function')
    return 'this is no type; use String, Number, a class with @Field or a schema, and put any options after it';
  if (Array.isArray(ref.prototype) || ref.prototype instanceof Array) {
    return `${ref.name} extends Array, so it needs @ListOf`;
  }
  return `${ref.name} has no @Field; declare its fields, or use Object for unchecked data`;
}
