// Decides which of an element's attributes and children belong to which field. The nodes that give
// a field its value are that field's sources.
import type { BodyField, BodyType } from '#core/public';
import { effectiveNamespace, type Namespace } from '#internal';
import { attributesOf, childrenOf, NO_NODES, type XmlNode } from './xml-node';

/** Whether a node has the field's XML name or one of its aliases, in whichever namespace. */
export function matchesFieldName(field: BodyField, { name }: XmlNode): boolean {
  const { xml, aliases } = field;
  if (xml.text) return false;

  return name === (xml.name ?? field.name) || (aliases.length > 0 && aliases.includes(name));
}

/** Whether any of the nodes is named like a field of the model. */
export function containsFieldOf({ fields }: BodyType, nodes: readonly XmlNode[]): boolean {
  return nodes.some((node) => fields.some((field) => matchesFieldName(field, node)));
}

/**
 * The attributes and children of `parent` that give a field its value. Reading is lenient: an
 * attribute may stand in for an element, and the reverse. If both are there, the field's `xml`
 * options decide. With no options, both are returned, and so the field is given twice.
 */
export function sourcesOf(
  model: BodyType,
  field: BodyField,
  parent: XmlNode,
  modelNamespace: Namespace,
): readonly XmlNode[] {
  const { xml } = field;
  const elementUri = effectiveNamespace(xml, modelNamespace).namespace;
  const namedElements = filterByName(model, field, childrenOf(parent), false);
  const elements = filterByNamespace(namedElements, elementUri, parent.namespaceUri);

  const attributes = attributeSourcesOf(model, field, parent, elementUri !== undefined);
  if (attributes.length === 0) return elements;
  if (elements.length === 0 || xml.attribute) return attributes;

  const isDeclaredAsElement = elementUri !== undefined || xml.name !== undefined;
  return isDeclaredAsElement ? elements : [...attributes, ...elements];
}

function attributeSourcesOf(
  model: BodyType,
  field: BodyField,
  parent: XmlNode,
  checksNamespace: boolean,
): readonly XmlNode[] {
  const { namespace: fieldUri } = field.xml;
  let candidates = attributesOf(parent);
  if (fieldUri && parent.reservedAttributes) {
    candidates = [...candidates, ...parent.reservedAttributes];
  }
  if (candidates.length === 0) return NO_NODES;

  // An attribute doesn't inherit its model's namespace. It is in none unless its field names one.
  const requiredUri = checksNamespace ? (fieldUri ?? '') : undefined;
  return filterByNamespace(filterByName(model, field, candidates, true), requiredUri, '');
}

/** A child that would be the field's source if its namespace were not missing or wrong. */
export function findInWrongNamespace(
  model: BodyType,
  field: BodyField,
  parent: XmlNode,
  modelNamespace: Namespace,
): XmlNode | undefined {
  const { xml } = field;
  if (xml.attribute) return undefined;
  if (effectiveNamespace(xml, modelNamespace).namespace === undefined) return undefined;

  // For an optional field, an element of its name in another namespace may belong to another
  // vocabulary, so only one with no namespace is reported. Even that one passes if the field
  // declares a namespace of its own and the parent has none.
  const isRequired = !field.optional && xml.wrapped !== false;
  const isMissingNamespaceWrong = xml.namespace === undefined || parent.namespaceUri !== '';

  return childrenOf(parent).find((child) => {
    if (!matchesFieldName(field, child)) return false;

    const isMistake = isRequired || (isMissingNamespaceWrong && child.namespaceUri === '');
    if (!isMistake) return false;

    return !model.fields.some((other) => other !== field && matchesFieldName(other, child));
  });
}

/** The member of a `oneOf` that the element's discriminator names, or else the type itself. */
export function selectMember(type: BodyType, node: XmlNode, namespace: Namespace): BodyType {
  for (const [discriminatorValue, member] of type.members ?? []) {
    const discriminator = member.fields[0] as BodyField;
    const source = discriminator.xml.text
      ? node
      : sourcesOf(member, discriminator, node, effectiveNamespace(member.xml, namespace))[0];
    if (source?.text.trim() === discriminatorValue) return member;
  }
  return type;
}

/** This runs for every field of every element, so it makes a list only if there is a match. */
function filterByName(
  model: BodyType,
  field: BodyField,
  nodes: readonly XmlNode[],
  areAttributes: boolean,
): readonly XmlNode[] {
  let matches: XmlNode[] | undefined;
  for (const node of nodes) {
    if (!matchesFieldName(field, node)) continue;
    if (belongsToOtherField(model, field, node, areAttributes)) continue;

    if (matches) matches.push(node);
    else matches = [node];
  }
  return matches ?? NO_NODES;
}

/**
 * Two fields may have the same XML name if one is an attribute or declares its namespace, as with
 * `<title>` and `<dc:title>`. A node then goes to the field that describes it better.
 */
function belongsToOtherField(
  { fields }: BodyType,
  field: BodyField,
  node: XmlNode,
  isAttribute: boolean,
): boolean {
  const fieldExpectsOtherKind = Boolean(field.xml.attribute) !== isAttribute;

  for (const other of fields) {
    const { attribute = false, namespace: otherUri } = other.xml;
    const isRival = other !== field && attribute === isAttribute && matchesFieldName(other, node);
    if (!isRival) continue;

    const rivalWins =
      otherUri === undefined ? fieldExpectsOtherKind : otherUri === node.namespaceUri;
    if (rivalWins) return true;
  }
  return false;
}

/** With no `requiredUri`, any namespace will do, but nodes in `preferredUri` win over the rest. */
function filterByNamespace(
  nodes: readonly XmlNode[],
  requiredUri: string | undefined,
  preferredUri: string,
): readonly XmlNode[] {
  const acceptsAny = requiredUri === undefined;
  if (nodes.length === 0) return nodes;
  if (nodes.length === 1 && acceptsAny) return nodes;

  const uri = requiredUri ?? preferredUri;
  const matches = nodes.filter(({ namespaceUri }) => namespaceUri === uri);
  return acceptsAny && matches.length === 0 ? nodes : matches;
}
