import type { TypeRef } from '../declarations/body-type';
import type { Constraints } from '../declarations/constraints';
import { StreamType } from '../declarations/stream-of';
import {
  NO_CLASS,
  type ClassInfo,
  type Declaration,
  type ListDescription,
} from '../descriptions/description';
import { resolveTypeXml } from '../descriptions/xml-rules';
import { allowsNull } from './describe-fields';
import type { Resolver } from './resolver';

/** What an `Array` subclass with `@ListOf` adds to its list. */
type ListClass = ClassInfo & Pick<ListDescription, 'name' | 'xml'>;

/** Describes `[T]`, `streamOf(T)` or, with `listClass`, an `Array` subclass. */
export function describeList(
  declared: Declaration,
  itemRef: TypeRef,
  resolver: Resolver,
  listClass?: ListClass,
): ListDescription {
  return resolver.define(declared, { kind: 'list', name: listClass?.name ?? 'List' }, () => {
    const { listConstraints, itemConstraints } = splitConstraints(declared.constraints);
    const item = resolver.describe(itemRef, itemConstraints);
    const stream = declared.ref instanceof StreamType ? declared.ref : undefined;
    return {
      ...NO_CLASS,
      name: `${item.name}List`,
      ...listClass,
      item,
      constraints: listConstraints,
      keepsNull: allowsNull(item),
      streamed: stream !== undefined,
      xml: resolveTypeXml((listClass ?? stream)?.xml, 'list'),
    };
  });
}

/** `minLength` and `maxLength` count a list's items. Every other constraint is about each item. */
function splitConstraints(constraints: Constraints): {
  listConstraints: Constraints;
  itemConstraints: Constraints;
} {
  const entries = Object.entries(constraints);
  return {
    listConstraints: Object.fromEntries(entries.filter(([name]) => name.endsWith('Length'))),
    itemConstraints: Object.fromEntries(entries.filter(([name]) => !name.endsWith('Length'))),
  };
}
