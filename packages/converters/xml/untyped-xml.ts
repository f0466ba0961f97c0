import { DEFAULT_ITEM_NAME } from '#internal';
import { attributesOf, childrenOf, groupPartsByName, isNil, type XmlNode } from './xml-node';
import { isBlank } from './xml-syntax';

/**
 * Reads an element whose declared type is `Object`. Attributes and children become keys, a repeated
 * name becomes a list, and every value is text: `<a id="1"><b>x</b><b>y</b></a>` gives
 * `{ id: '1', b: ['x', 'y'] }`. An element that holds only `<item>` elements is itself a list.
 */
export function readUntyped(node: XmlNode): unknown {
  if (isNil(node)) return null;

  const { text } = node;
  const children = childrenOf(node);
  const hasAttributes = attributesOf(node).length > 0;
  if (!hasAttributes && children.length === 0) return text;

  const hasText = !isBlank(text);
  const isList =
    !hasAttributes && !hasText && children.every(({ name }) => name === DEFAULT_ITEM_NAME);
  if (isList) return children.map(readUntyped);

  const entries = Array.from(groupPartsByName(node), ([name, nodes]) => {
    const values = nodes.map(readUntyped);
    return [name, values.length > 1 ? values : values[0]] as const;
  });
  return Object.fromEntries(hasText ? [['#text', text], ...entries] : entries);
}
