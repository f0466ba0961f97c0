// What the XML elements of a type are called, in reading, in writing and in OpenAPI alike.
import { typesWithin } from './type-parts';

/** The `xml` options of a type or a field, as far as they name elements. */
interface XmlNames extends Namespace {
  readonly name?: string | undefined;
  readonly itemName?: string | undefined;
  readonly attribute?: boolean | undefined;
}

/** The members of a `BodyType` that name its elements. This package can't import core's types. */
interface XmlType {
  readonly kind: string;
  readonly name: string;
  readonly xml?: XmlNames | undefined;
  readonly fields: readonly { readonly type: XmlType; readonly xml: XmlNames }[];
  readonly item: XmlType | undefined;
}

/** What list items are called when their type has no name of its own. */
export const DEFAULT_ITEM_NAME = 'item';

/** A namespace URI with the prefix to write it with. Where none is declared, any is read. */
export interface Namespace {
  readonly namespace?: string | undefined;
  readonly prefix?: string | undefined;
}

export const ANY_NAMESPACE: Namespace = {};

export interface ElementName {
  readonly name: string;
  /** Whether an `xml` option gave the name, so that no other is read. */
  readonly declared: boolean;
  readonly namespace: Namespace;
}

/** The namespace that an element declares, or else the one that it inherits from its parent. */
export function effectiveNamespace(
  declared: Namespace | undefined,
  inherited = ANY_NAMESPACE,
): Namespace {
  return declared?.namespace === undefined ? inherited : declared;
}

/** The element that a type names for itself, as a root or as a list's item. */
export function elementOfType(
  { xml }: XmlType,
  defaultName: string,
  inherited = ANY_NAMESPACE,
): ElementName {
  return {
    name: xml?.name ?? defaultName,
    declared: xml?.name !== undefined,
    namespace: effectiveNamespace(xml, inherited),
  };
}

/**
 * The element of a list's items. Its name is the field's `itemName`, else the list's, else the one
 * that the item's type has. `inherited` is the namespace of the list's element.
 */
export function itemElement(
  list: XmlType,
  item: XmlType,
  field: XmlNames,
  inherited: Namespace,
): ElementName {
  const namespace = effectiveNamespace(list.xml, inherited);
  const name = field.itemName ?? list.xml?.itemName;
  if (name !== undefined) return { name, declared: true, namespace };

  const defaultName = item.kind === 'model' ? item.name : DEFAULT_ITEM_NAME;
  return elementOfType(item, defaultName, namespace);
}

/** The `xml` options of a type, of all the types inside it, and of their fields. */
export function xmlOptionsWithin(root: XmlType): XmlNames[] {
  return typesWithin(root).flatMap(({ xml, fields }) => [
    xml ?? {},
    ...fields.map((field) => field.xml),
  ]);
}
