// What the XML elements of a type are called, in reading, in writing and in OpenAPI alike.
import { typesWithin } from './type-parts';

interface XmlNames extends Namespace {
  readonly name?: string | undefined;
  readonly itemName?: string | undefined;
  readonly attribute?: boolean | undefined;
}

/** As much of a `BodyType` as names its elements. */
interface XmlType {
  readonly kind: string;
  readonly name: string;
  readonly xml?: XmlNames | undefined;
  readonly fields: readonly { readonly type: XmlType; readonly xml: XmlNames }[];
  readonly item: XmlType | undefined;
}

/** What list items are called when their type has no name of its own. */
export const DEFAULT_ITEM_NAME = 'item';

/** A namespace together with the prefix to write it with. Where none is declared, any is read. */
export interface Namespace {
  readonly namespace?: string | undefined;
  readonly prefix?: string | undefined;
}

export const ANY_NAMESPACE: Namespace = {};

export interface ElementName {
  readonly name: string;
  /** Whether an `xml` option gave the name, so that no other is read. */
  readonly declared: boolean;
  readonly space: Namespace;
}

export function effectiveNamespace(own: Namespace | undefined, around = ANY_NAMESPACE): Namespace {
  return own?.namespace === undefined ? around : own;
}

/** The element of a root or an item. `fallback` is its name where it declares none. */
export function ownElement(
  { xml }: XmlType,
  fallback: string,
  around = ANY_NAMESPACE,
): ElementName {
  return {
    name: xml?.name ?? fallback,
    declared: xml?.name !== undefined,
    space: effectiveNamespace(xml, around),
  };
}

/** The element of an item whose type is `item`. `around` is the namespace of the list's own element. */
export function itemElement(
  list: XmlType,
  item: XmlType,
  field: XmlNames,
  around: Namespace,
): ElementName {
  const name = field.itemName ?? list.xml?.itemName;
  const space = effectiveNamespace(list.xml, around);
  if (name !== undefined) return { name, declared: true, space };
  return ownElement(item, item.kind === 'model' ? item.name : DEFAULT_ITEM_NAME, space);
}

/** The `xml` options of a type and of all that stands in it. */
export function xmlOptionsWithin(root: XmlType): XmlNames[] {
  return typesWithin(root).flatMap(({ xml, fields }) => [
    xml ?? {},
    ...fields.map((field) => field.xml),
  ]);
}
