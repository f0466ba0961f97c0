// Whether a list field's element stands around its items, or is itself an item, as JAXB writes it.
import type { BodyField, BodyType } from '#core/public';
import { DEFAULT_ITEM_NAME } from '#internal';
import { isCompound, itemOf } from '../shared/is-compound';
import { alternativesOf, hasField, isNamed } from './field-sources';
import { isBlank } from './xml-syntax';
import { attributesOf, childrenOf, isNil, type XmlNode } from './xml-tree';

const ABOUT_A_LIST = /^(?:count|size|length|total|type|nil)$/i;

export function isUnwrapped(
  list: BodyType,
  xml: BodyField['xml'],
  sources: readonly XmlNode[],
): boolean {
  const item = itemOf(list);
  const [first] = sources;
  if (!item || !first) return false;
  if (xml.wrapped !== undefined) return !xml.wrapped;
  if ((xml.itemName ?? list.xml?.itemName) !== undefined) return false;
  return sources.length > 1 || (!isNil(first) && isItem(item, first));
}

/** An empty element is an empty list. */
function isItem(item: BodyType, element: XmlNode): boolean {
  const hasText = !isBlank(element.text);
  if (!isCompound(item) || item.kind === 'list') return hasText && !element.children;
  if (hasText) return true;
  return item.kind === 'model' ? isModel(item, element) : isObject(element);
}

function isModel(item: BodyType, element: XmlNode): boolean {
  const children = childrenOf(element);
  const hasOwnAttribute = hasField(item, attributesOf(element));
  if (children.length === 0) return hasOwnAttribute;
  const names = alternativesOf(item).flatMap(({ name, xml }) => [name, xml?.name]);
  const isNamedAsItem = (child: XmlNode): boolean =>
    child.name === item.name || names.includes(child.name);
  const holdsFields = (child: XmlNode): boolean =>
    hasField(item, childrenOf(child)) || hasField(item, attributesOf(child));
  // A child that holds the item's fields is itself an item inside a wrapper, whatever it is called.
  const isField = (child: XmlNode): boolean =>
    item.fields.some(
      (field) =>
        isNamed(field, child) &&
        (!child.children || (isCompound(field.type) && !holdsFields(child))),
    );
  if (children.some((child) => !isNamedAsItem(child) && isField(child))) return true;
  if (children.some((child) => isNamedAsItem(child) || isOneOf(element, child))) return false;
  return hasOwnAttribute || !(children.some(holdsFields) || children.every(isEmpty));
}

/** An `Object` has no fields to go by. */
function isObject(element: XmlNode): boolean {
  const children = childrenOf(element);
  const [first] = children;
  const hasData = attributesOf(element).some(({ name }) => !ABOUT_A_LIST.test(name));
  if (!first) return hasData;
  if (children.some(({ name }) => name !== first.name)) return true;
  if (isOneOf(element, first)) return false;
  const isRecord = (child: XmlNode): boolean =>
    childrenOf(child).length + attributesOf(child).length > 0;
  return hasData || (children.length === 1 && !isRecord(first));
}

function isEmpty({ attributes, children, text }: XmlNode): boolean {
  return !attributes && !children && isBlank(text);
}

/** As `<book>` is of `<books>` or `<bookList>`. */
function isOneOf(wrapper: XmlNode, child: XmlNode): boolean {
  const [many, one] = [wrapper.name.toLowerCase(), child.name.toLowerCase()];
  return (
    one === DEFAULT_ITEM_NAME ||
    [`${one}s`, `${one}es`, `${one}list`, one.replace(/y$/, 'ies')].some(
      (plural) => plural === many && plural !== one,
    )
  );
}
