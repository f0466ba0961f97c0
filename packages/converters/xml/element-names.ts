// What the elements of a type are called, for reading and writing alike.
import type { BodyType, XmlFieldOptions } from '#core/public';

/** What list items are called when their type has no name of its own. */
export const ITEM = 'item';

/** A namespace together with the prefix to write it with. Where none is declared, any is read. */
export type Space = Pick<XmlFieldOptions, 'namespace' | 'prefix'>;

export const UNDECLARED: Space = {};

export interface ElementName {
  readonly name: string;
  /** Whether an `xml` option gave the name, so that no other is read. */
  readonly declared: boolean;
  readonly space: Space;
}

export function spaceOf(own: Space | undefined, around: Space): Space {
  return own?.namespace === undefined ? around : own;
}

/** The element of a root or an item. `fallback` is its name where it declares none. */
export function ownElement({ xml }: BodyType, fallback: string, around: Space): ElementName {
  return { name: xml?.name ?? fallback, declared: xml?.name !== undefined, space: spaceOf(xml, around) };
}

/** The element of an item whose type is `item`. `around` is the namespace of the list's own element. */
export function itemElement(list: BodyType, item: BodyType, field: XmlFieldOptions, around: Space): ElementName {
  const name = field.itemName ?? list.xml?.itemName;
  const space = spaceOf(list.xml, around);
  if (name !== undefined) return { name, declared: true, space };
  return ownElement(item, item.kind === 'model' ? item.name : ITEM, space);
}

/** A `oneOf` has the element of whichever member it is. */
export function alternativesOf(type: BodyType): BodyType[] {
  return type.members ? [...type.members.values()] : [type];
}

/** The `xml` options of a type and of all that stands in it. */
export function optionsWithin(root: BodyType): XmlFieldOptions[] {
  const parts = new Set([root]);
  for (const { fields, item, values, members } of parts) {
    for (const part of [...fields.map(({ type }) => type), item, values, ...(members?.values() ?? [])])
      if (part) parts.add(part);
  }
  return [...parts].flatMap(({ xml, fields }) => [xml ?? {}, ...fields.map((field) => field.xml)]);
}
