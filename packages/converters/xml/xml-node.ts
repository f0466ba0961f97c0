import { groupBy } from '#internal';

/**
 * An element or an attribute. An attribute looks like an element that has only text, because a
 * field may be read from either.
 */
export interface XmlNode {
  /** The local name, without any prefix. */
  readonly name: string;
  /** `''` if the node is in no namespace. */
  readonly namespaceUri: string;
  readonly line: number;
  /** The node's direct text, joined, with references decoded. */
  readonly text: string;
  readonly children?: readonly XmlNode[];
  /** Without namespace declarations and `reservedAttributes`. */
  readonly attributes?: readonly XmlNode[];
  /**
   * The `xml:` and `xsi:` attributes, such as `xml:lang` and `xsi:nil`. They are data only to a
   * field that declares their namespace.
   */
  readonly reservedAttributes?: readonly XmlNode[];
}

export const NO_NODES: readonly XmlNode[] = [];

export function childrenOf(node: XmlNode): readonly XmlNode[] {
  return node.children ?? NO_NODES;
}

export function attributesOf(node: XmlNode): readonly XmlNode[] {
  return node.attributes ?? NO_NODES;
}

/** An element's attributes and then its children, grouped by name. */
export function groupPartsByName(node: XmlNode): Map<string, XmlNode[]> {
  return groupBy(attributesOf(node).concat(childrenOf(node)), ({ name }) => name);
}

/** Whether the element has `xsi:nil="true"`, which is XML Schema's null. */
export function isNil({ reservedAttributes }: XmlNode): boolean {
  return reservedAttributes?.some(isNilAttribute) ?? false;
}

function isNilAttribute({ name, text }: XmlNode): boolean {
  return name === 'nil' && (text === 'true' || text === '1');
}
