// OpenAPI's `xml` objects. Its tools hand no namespace down, so each element names its own.
import type { BodyField, BodyType } from 'conneg';
import {
  itemElement,
  ownElement,
  effectiveNamespace,
  withoutUndefined,
  xmlOptionsWithin,
  type Dictionary as Schema,
  type ElementName,
  type Namespace,
} from '#internal';

/** Only the two keys, whichever other options the object has. */
export function spaceXml({ namespace, prefix }: Namespace = {}): Schema {
  return withoutUndefined({ namespace, prefix });
}

function elementXml({ name, space }: ElementName, wrapped: boolean): Schema {
  return { name, ...spaceXml(space), ...(wrapped && { wrapped }) };
}

export function rootXml(type: BodyType): Schema {
  return elementXml(ownElement(type, type.name), type.kind === 'list');
}

/** For the items of `list`, by itself or as a field. `around` is the namespace of its element. */
export function itemXml(
  list: BodyType,
  item: BodyType,
  field: BodyField | undefined,
  around: Namespace,
): Schema {
  if (field?.xml.wrapped === false)
    return { name: field.xml.name ?? field.name, ...spaceXml(around) };
  const isNamedByList = (field?.xml.itemName ?? list.xml?.itemName) !== undefined;
  return elementXml(
    itemElement(list, item, field?.xml ?? {}, around),
    item.kind === 'list' && !isNamedByList,
  );
}

/** OpenAPI 3.1 has no word for an element's own text. */
export function fieldXml({ name, type, xml }: BodyField, ofModel: Namespace): Schema | undefined {
  if (xml.text) return { 'x-text': true };
  if (xml.attribute)
    return withoutUndefined({
      name: xml.name,
      ...spaceXml(effectiveNamespace(xml)),
      attribute: true,
    });
  const object = withoutUndefined({
    name: xml.name ?? (type.kind === 'list' || type.kind === 'model' ? name : undefined),
    ...spaceXml(effectiveNamespace(xml, ofModel)),
    wrapped: type.kind === 'list' ? (xml.wrapped ?? true) : undefined,
  });
  return Object.keys(object).length > 0 ? object : undefined;
}

/** The same for a node of a Standard Schema, whose metadata has our options. */
export function withXmlObject(node: Schema): Schema {
  if (node.type !== 'array' && !(typeof node.type === 'string' && node.xml)) return node;
  const { text, itemName, ...xml } = (node.xml ?? {}) as BodyField['xml'];
  if (node.type !== 'array') return { ...node, xml: text ? { 'x-text': true } : xml };
  const name = xml.wrapped === false ? xml.name : itemName;
  const items = node.items as Schema | undefined;
  const named = name && items && { items: { ...items, xml: { ...(items.xml as object), name } } };
  return { ...node, ...named, xml: { wrapped: true, ...xml } };
}

/** Whether a type, or any in it, declares more of XML than which fields are attributes. */
export function hasXmlOptions(type: BodyType): boolean {
  return xmlOptionsWithin(type)
    .flatMap(Object.keys)
    .some((option) => option !== 'attribute');
}
