// OpenAPI's `xml` objects. Its tools hand no namespace down, so each element names its own.
import type { BodyField, BodyType, XmlTypeOptions } from 'conneg';
import { defined, type Schema } from './defined';

export type Space = Pick<XmlTypeOptions, 'namespace' | 'prefix'>;

export function spaceOf(own: Space | undefined, around: Space = {}): Space {
  const { namespace, prefix } = own?.namespace === undefined ? around : own;
  return { namespace, prefix };
}

/** For a root or an item. `fallback` is its name where it declares none. */
export function ownXml(type: BodyType, fallback: string, around?: Space): Schema {
  const wrapped = type.kind === 'list' || undefined;
  return defined({ name: type.xml?.name ?? fallback, ...spaceOf(type.xml, around), wrapped });
}

/** For the items of `list`, by itself or as a field. `around` is the namespace of its element. */
export function itemXml(list: BodyType, item: BodyType, field: BodyField | undefined, around: Space): Schema {
  if (field?.xml.wrapped === false) return defined({ name: field.xml.name ?? field.name, ...around });
  const name = field?.xml.itemName ?? list.xml?.itemName;
  const space = spaceOf(list.xml, around);
  return name ? defined({ name, ...space }) : ownXml(item, item.kind === 'model' ? item.name : 'item', space);
}

/** OpenAPI 3.1 has no word for an element's own text. */
export function fieldXml({ name, type, xml }: BodyField, ofModel: Space): Schema | undefined {
  if (xml.text) return { 'x-text': true };
  if (xml.attribute) return defined({ name: xml.name, ...spaceOf(xml), attribute: true });
  const object = defined({
    name: xml.name ?? (type.kind === 'list' || type.kind === 'model' ? name : undefined),
    ...spaceOf(xml, ofModel),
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
export function hasXmlOptions(type: BodyType, met = new Set<BodyType>()): boolean {
  if (met.has(type)) return false;
  met.add(type);
  const declared = [type.xml ?? {}, ...type.fields.map(({ xml }) => xml)].flatMap(Object.keys);
  const parts = [...type.fields.map((field) => field.type), type.item, type.values, ...(type.members?.values() ?? [])];
  return declared.some((option) => option !== 'attribute') || parts.some((part) => part && hasXmlOptions(part, met));
}
