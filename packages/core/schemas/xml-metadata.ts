// As in OpenAPI, a schema's `xml` is about its element, whether that is a root, an item or a field.
import { withoutUndefined } from '#internal';
import type { XmlFieldOptions, XmlTypeOptions } from '../declarations/xml-options';
import type { Description } from '../descriptions/description';
import { isSingleText, wireKindOf } from '../descriptions/wire-kind';
import { xmlOfField, xmlOfType } from '../descriptions/xml-rules';
import { metadataOf, type SchemaNode } from './schema-node';

export function xmlOfObject(nodes: readonly SchemaNode[]): XmlTypeOptions | undefined {
  const { name, namespace, prefix } = metadataOf(nodes, 'xml') ?? {};
  return xmlOfType(present({ name, namespace, prefix }), 'model');
}

/** A single value has no type options of its own, so its name goes to its list. */
export function xmlOfArray(
  nodes: readonly SchemaNode[],
  itemNodes: readonly SchemaNode[],
  item: Description,
): XmlTypeOptions | undefined {
  const ofItem = item.kind === 'model' ? undefined : metadataOf(itemNodes, 'xml')?.name;
  const { name, namespace, prefix, itemName = ofItem } = metadataOf(nodes, 'xml') ?? {};
  return xmlOfType(present({ name, namespace, prefix, itemName }), 'list');
}

export function xmlOfProperty(
  key: string,
  nodes: readonly SchemaNode[],
  type: Description,
): XmlFieldOptions {
  const given = metadataOf(nodes, 'xml');
  if (!given) return {};
  // OpenAPI's own extensions are no concern of ours.
  const xml: XmlFieldOptions = Object.fromEntries(
    Object.entries(given).filter(([option]) => !/^x-|^nodeType$/.test(option)),
  );
  const isList = wireKindOf(type) === 'list' && !isSingleText(type);
  const itemName =
    isList && type.kind === 'list' ? (type.xml?.itemName ?? nameOf(type.item)) : undefined;
  try {
    return xmlOfField(xml.wrapped === false && itemName ? { name: itemName, ...xml } : xml, type);
  } catch (error) {
    throw new Error(`"${key}": ${(error as Error).message}`, { cause: error });
  }
}

/** The item is undefined while a list that leads back to itself is being described. */
function nameOf(item: Description | undefined): string | undefined {
  return item?.kind === 'model' ? item.xml?.name : undefined;
}

function present(options: Record<string, string | undefined>): XmlTypeOptions | undefined {
  return Object.values(options).some((value) => value !== undefined)
    ? withoutUndefined(options)
    : undefined;
}
