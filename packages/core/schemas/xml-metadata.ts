// Reads a schema's `xml` metadata as conneg's XML options. As in OpenAPI, the metadata is about the
// value's element, whether that is a root, an item or a field.
import { withoutUndefined } from '#internal';
import type { XmlFieldOptions, XmlTypeOptions } from '../declarations/xml-options';
import type { Description } from '../descriptions/description';
import { resolveFieldXml, resolveTypeXml } from '../descriptions/xml-rules';
import { metadataOf, type SchemaNode } from './schema-node';

/** Keys that OpenAPI allows in `xml`, and that conneg has no use for. */
const OPENAPI_ONLY_KEY = /^x-|^nodeType$/;

export function xmlOfObject(nodes: readonly SchemaNode[]): XmlTypeOptions | undefined {
  const { name, namespace, prefix } = metadataOf(nodes, 'xml') ?? {};
  return resolveTypeXml(undefinedIfEmpty({ name, namespace, prefix }), 'model');
}

export function xmlOfArray(
  nodes: readonly SchemaNode[],
  itemNodes: readonly SchemaNode[],
  item: Description,
): XmlTypeOptions | undefined {
  // A model names its own element. Any other item's `name` becomes the list's `itemName`.
  const defaultItemName = item.kind === 'model' ? undefined : metadataOf(itemNodes, 'xml')?.name;
  const { name, namespace, prefix, itemName = defaultItemName } = metadataOf(nodes, 'xml') ?? {};
  return resolveTypeXml(undefinedIfEmpty({ name, namespace, prefix, itemName }), 'list');
}

export function xmlOfProperty(
  key: string,
  nodes: readonly SchemaNode[],
  type: Description,
): XmlFieldOptions {
  const metadata = metadataOf(nodes, 'xml');
  if (!metadata) return {};

  const entries = Object.entries(metadata).filter(([option]) => !OPENAPI_ONLY_KEY.test(option));
  const xml: XmlFieldOptions = Object.fromEntries(entries);

  // With no wrapper, the field's element is repeated for each item. So it takes the items' name.
  const itemName = itemNameOf(type);
  const options = xml.wrapped === false && itemName ? { name: itemName, ...xml } : xml;
  try {
    return resolveFieldXml(options, type);
  } catch (error) {
    throw new Error(`"${key}": ${(error as Error).message}`, { cause: error });
  }
}

/** The name that a list of elements declares for its items. */
function itemNameOf(type: Description): string | undefined {
  if (type.kind !== 'list') return undefined;

  // A recursive list has no item yet while it is being described.
  const item = type.item as Description | undefined;
  const modelName = item?.kind === 'model' ? item.xml?.name : undefined;
  return type.xml?.itemName ?? modelName;
}

function undefinedIfEmpty(options: XmlTypeOptions): XmlTypeOptions | undefined {
  const definedOptions = withoutUndefined(options);
  return Object.keys(definedOptions).length > 0 ? definedOptions : undefined;
}
