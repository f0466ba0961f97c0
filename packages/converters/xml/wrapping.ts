// A list field has two forms in XML:
//
//   wrapped     <tags><tag>a</tag><tag>b</tag></tags>
//   unwrapped   <tags>a</tags><tags>b</tags>            (as JAXB writes it)
//
// Where the field's options don't say which, this file guesses from the element's content.
import type { BodyType, XmlFieldOptions } from '#core/public';
import { DEFAULT_ITEM_NAME } from '#internal';
import { isCompound, itemOf } from '../shared/is-compound';
import { containsFieldOf, matchesFieldName } from './field-sources';
import { alternativesOf } from './item-rules';
import { attributesOf, childrenOf, isNil, type XmlNode } from './xml-node';
import { isBlank } from './xml-syntax';

/** Attributes that describe a list and are no data, as in `<books count="2">`. */
const WRAPPER_ATTRIBUTE = /^(?:count|size|length|total|type|nil)$/i;

/** Whether each of a list field's sources is an item, and not a wrapper around the items. */
export function isUnwrapped(
  list: BodyType,
  fieldOptions: XmlFieldOptions,
  sources: readonly XmlNode[],
): boolean {
  const itemType = itemOf(list);
  const [firstSource] = sources;
  if (!itemType || !firstSource) return false;

  if (fieldOptions.wrapped !== undefined) return !fieldOptions.wrapped;
  const itemName = fieldOptions.itemName ?? list.xml?.itemName;
  if (itemName !== undefined) return false;

  if (sources.length > 1) return true;
  return !isNil(firstSource) && looksLikeItem(itemType, firstSource);
}

/** An empty element never does: it is a wrapper with no items. */
function looksLikeItem(itemType: BodyType, element: XmlNode): boolean {
  const hasText = !isBlank(element.text);
  if (!isCompound(itemType) || itemType.kind === 'list') return hasText && !element.children;
  if (hasText) return true;

  return itemType.kind === 'model' ? looksLikeModel(itemType, element) : looksLikeObject(element);
}

function looksLikeModel(model: BodyType, element: XmlNode): boolean {
  const children = childrenOf(element);
  const hasFieldAttribute = containsFieldOf(model, attributesOf(element));
  if (children.length === 0) return hasFieldAttribute;

  const modelNames = alternativesOf(model).flatMap(({ name, xml }) => [name, xml?.name]);
  const isNamedLikeModel = ({ name }: XmlNode): boolean =>
    name === model.name || modelNames.includes(name);

  const hasFieldChild = children.some(
    (child) => !isNamedLikeModel(child) && looksLikeField(model, child),
  );
  if (hasFieldChild) return true;

  const hasItemChild = children.some(
    (child) => isNamedLikeModel(child) || isNamedLikeItemOf(element, child),
  );
  if (hasItemChild) return false;
  if (hasFieldAttribute) return true;

  const looksLikeWrapper =
    children.some((child) => holdsFieldsOf(model, child)) || children.every(isEmpty);
  return !looksLikeWrapper;
}

/** A child that holds the model's fields is an item inside a wrapper, whatever its name is. */
function looksLikeField(model: BodyType, child: XmlNode): boolean {
  return model.fields.some((field) => {
    if (!matchesFieldName(field, child)) return false;
    if (!child.children) return true;
    return isCompound(field.type) && !holdsFieldsOf(model, child);
  });
}

function holdsFieldsOf(model: BodyType, node: XmlNode): boolean {
  return containsFieldOf(model, childrenOf(node)) || containsFieldOf(model, attributesOf(node));
}

/** An `Object` has no fields to go by, so only the element's structure can tell. */
function looksLikeObject(element: XmlNode): boolean {
  const children = childrenOf(element);
  const [firstChild] = children;
  const hasDataAttribute = attributesOf(element).some(({ name }) => !WRAPPER_ATTRIBUTE.test(name));
  if (!firstChild) return hasDataAttribute;

  const hasMixedChildren = children.some(({ name }) => name !== firstChild.name);
  if (hasMixedChildren) return true;
  if (isNamedLikeItemOf(element, firstChild)) return false;
  if (hasDataAttribute) return true;

  // One child with only text is the object's single property.
  return children.length === 1 && !firstChild.children && !firstChild.attributes;
}

function isEmpty({ attributes, children, text }: XmlNode): boolean {
  return !attributes && !children && isBlank(text);
}

/** True for `<item>` in any wrapper, and for `<book>` in `<books>` or `<bookList>`. */
function isNamedLikeItemOf(wrapper: XmlNode, child: XmlNode): boolean {
  const wrapperName = wrapper.name.toLowerCase();
  const singular = child.name.toLowerCase();
  if (singular === DEFAULT_ITEM_NAME) return true;
  if (singular === wrapperName) return false;

  const plurals = [
    `${singular}s`,
    `${singular}es`,
    `${singular}list`,
    singular.replace(/y$/, 'ies'),
  ];
  return plurals.includes(wrapperName);
}
