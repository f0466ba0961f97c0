import type { TypeRef } from '../declarations/body-type';
import { StreamType } from '../declarations/stream-of';
import {
  NO_CLASS,
  type ClassTraits,
  type Declaration,
  type ListDescription,
} from '../descriptions/description';
import { xmlOfType } from '../descriptions/xml-rules';
import { splitConstraints } from './check-declaration';
import { admitsNull } from './describe-fields';
import type { Resolver } from './resolver';

/** `[T]` and `streamOf(T)` or, with `ofClass`, an `Array` subclass. */
export function describeList(
  declared: Declaration,
  itemRef: TypeRef,
  resolver: Resolver,
  ofClass?: ClassTraits & Pick<ListDescription, 'name' | 'xml'>,
): ListDescription {
  return resolver.make(declared, { kind: 'list', name: ofClass?.name ?? 'List' }, () => {
    const [constraints, ofItem] = splitConstraints(declared.constraints);
    const item = resolver.describe(itemRef, ofItem);
    const stream = declared.ref instanceof StreamType ? declared.ref : undefined;
    return {
      ...NO_CLASS,
      name: `${item.name}List`,
      ...ofClass,
      item,
      constraints,
      keepsNull: admitsNull(item),
      streamed: stream !== undefined,
      xml: xmlOfType((ofClass ?? stream)?.xml, 'list'),
    };
  });
}
