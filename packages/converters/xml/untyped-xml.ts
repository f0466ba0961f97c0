import { groupBy, DEFAULT_ITEM_NAME } from '#internal';
import { isBlank } from './xml-syntax';
import { attributesOf, childrenOf, isNil, type XmlNode } from './xml-tree';

/** An element as an `Object`: attributes and children are keys, and every value is text. */
export function untyped(node: XmlNode): unknown {
  const [attributes, children, text] = [attributesOf(node), childrenOf(node), node.text];
  if (isNil(node)) return null;
  if (attributes.length + children.length === 0) return text;
  if (
    attributes.length === 0 &&
    isBlank(text) &&
    children.every(({ name }) => name === DEFAULT_ITEM_NAME)
  )
    return children.map(untyped);
  const members = Array.from(partsByName(node), ([name, nodes]) => {
    const values = nodes.map(untyped);
    return [name, values.length > 1 ? values : values[0]] as const;
  });
  return Object.fromEntries(isBlank(text) ? members : [['#text', text], ...members]);
}

export function partsByName(node: XmlNode): Map<string, XmlNode[]> {
  return groupBy(attributesOf(node).concat(childrenOf(node)), ({ name }) => name);
}
