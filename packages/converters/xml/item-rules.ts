// Decides which children of a list's element are its items.
import type { BodyType, XmlFieldOptions } from '#core/public';
import { itemElement, type ElementName, type Namespace } from '#internal';
import type { XmlNode } from './xml-node';

/** How one list reads the children of its element. */
export interface ItemRules {
  readonly itemType: BodyType;
  /** The elements that are items. A `oneOf` has one for each member. */
  readonly elements: readonly ElementName[];
  /** Whether other elements, such as a feed's header, are left out. Otherwise each is a fault. */
  readonly ignoresOthers: boolean;
}

export function itemRulesOf(
  list: BodyType,
  fieldOptions: XmlFieldOptions,
  listNamespace: Namespace,
): ItemRules {
  const itemType = list.item as BodyType;
  const elements = alternativesOf(itemType).map((alternative) =>
    itemElement(list, alternative, fieldOptions, listNamespace),
  );

  const itemName = fieldOptions.itemName ?? list.xml?.itemName;
  const listDeclaresName = list.xml?.name !== undefined || itemName !== undefined;
  const ignoresOthers = listDeclaresName && elements.every(({ declared }) => declared);
  return { itemType, elements, ignoresOthers };
}

/** Whether a child of a list's element is left out, and so is neither an item nor a fault. */
export function isIgnored(rules: ItemRules, child: XmlNode, parent: XmlNode): boolean {
  const { elements, ignoresOthers } = rules;
  if (!ignoresOthers || findMatchingElement(elements, child)) return false;

  const isForeign = child.namespaceUri !== '' && child.namespaceUri !== parent.namespaceUri;
  if (isForeign) return true;

  // An item's name in no namespace, or in that of the list, is a mistake that must be reported.
  return !elements.some(({ name }) => name === child.name);
}

/** The first expected element that a node matches. What an element doesn't declare is free. */
export function findMatchingElement(
  elements: readonly ElementName[],
  node: XmlNode,
): ElementName | undefined {
  return elements.find((element) => {
    if (element.declared && element.name !== node.name) return false;

    const { namespace: requiredUri } = element.namespace;
    return requiredUri === undefined || requiredUri === node.namespaceUri;
  });
}

/** The members of a `oneOf`, each of which may have its own element, or else the type itself. */
export function alternativesOf(type: BodyType): BodyType[] {
  return type.members ? [...type.members.values()] : [type];
}
