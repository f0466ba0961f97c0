// Which of an element's attributes and children belong to which field.
import type { BodyField, BodyType } from '#core/public';
import { effectiveNamespace, type ElementName, type Namespace } from '#internal';
import { attributesOf, childrenOf, type XmlNode } from './xml-tree';

const NONE: readonly XmlNode[] = [];

export function isNamed(field: BodyField, { name }: XmlNode): boolean {
  const { xml, aliases } = field;
  return (
    (name === (xml.name ?? field.name) || (aliases.length > 0 && aliases.includes(name))) &&
    !xml.text
  );
}

export function hasField({ fields }: BodyType, nodes: readonly XmlNode[]): boolean {
  return nodes.some((node) => fields.some((field) => isNamed(field, node)));
}

export function isElement({ name, declared, space }: ElementName, node: XmlNode): boolean {
  return (
    (!declared || node.name === name) && (space.namespace ?? node.namespace) === node.namespace
  );
}

/** The nodes that give a field its value. `space` is the model's. */
export function sourcesOf(
  model: BodyType,
  field: BodyField,
  parent: XmlNode,
  space: Namespace,
): readonly XmlNode[] {
  const { xml } = field;
  const { namespace } = effectiveNamespace(xml, space);
  const elements = inNamespace(
    named(model, field, childrenOf(parent), false),
    namespace,
    parent.namespace,
  );
  const all =
    xml.namespace && parent.notes
      ? [...attributesOf(parent), ...parent.notes]
      : attributesOf(parent);
  if (all.length === 0) return elements;
  const ofAttribute = xml.namespace ?? (namespace === undefined ? undefined : '');
  const attributes = inNamespace(named(model, field, all, true), ofAttribute, '');
  if (attributes.length === 0 || elements.length === 0)
    return attributes.length === 0 ? elements : attributes;
  if (xml.attribute) return attributes;
  return namespace !== undefined || xml.name !== undefined
    ? elements
    : [...attributes, ...elements];
}

/** An element that would be the field's, had its namespace not been forgotten or mistaken. */
export function misplacedFor(
  model: BodyType,
  field: BodyField,
  parent: XmlNode,
  space: Namespace,
): XmlNode | undefined {
  if (field.xml.attribute || effectiveNamespace(field.xml, space).namespace === undefined)
    return undefined;
  const isNeeded = !field.optional && field.xml.wrapped !== false;
  return childrenOf(parent).find(
    (child) =>
      isNamed(field, child) &&
      (isNeeded ||
        (child.namespace === '' &&
          (field.xml.namespace === undefined || parent.namespace !== ''))) &&
      !model.fields.some((other) => other !== field && isNamed(other, child)),
  );
}

function named(
  model: BodyType,
  field: BodyField,
  nodes: readonly XmlNode[],
  areAttributes: boolean,
): readonly XmlNode[] {
  let found: XmlNode[] | undefined;
  for (const node of nodes) {
    if (!isNamed(field, node) || isAnothers(model, field, node, areAttributes)) continue;
    if (found) found.push(node);
    else found = [node];
  }
  return found ?? NONE;
}

/** Two fields may have one name, if one is an attribute or names its namespace. */
function isAnothers(
  { fields }: BodyType,
  field: BodyField,
  node: XmlNode,
  isAttribute: boolean,
): boolean {
  for (const other of fields) {
    const { attribute = false, namespace } = other.xml;
    if (other === field || attribute !== isAttribute || !isNamed(other, node)) continue;
    if (
      namespace === undefined
        ? Boolean(field.xml.attribute) !== isAttribute
        : namespace === node.namespace
    )
      return true;
  }
  return false;
}

/** With none declared, any will do, but the usual one wins. */
function inNamespace(
  nodes: readonly XmlNode[],
  declared: string | undefined,
  usual: string,
): readonly XmlNode[] {
  if (nodes.length === 0 || (nodes.length === 1 && declared === undefined)) return nodes;
  const matching = nodes.filter(({ namespace }) => namespace === (declared ?? usual));
  return declared === undefined && matching.length === 0 ? nodes : matching;
}

/** A `oneOf` has the element of whichever member it is. */
export function alternativesOf(type: BodyType): BodyType[] {
  return type.members ? [...type.members.values()] : [type];
}
