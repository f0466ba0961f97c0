// Builds OpenAPI's `xml` objects, which say how a schema looks in XML. OpenAPI tools don't pass a
// namespace down to children, so every element names its own.
import type { BodyField, BodyType } from 'conneg';
import {
  effectiveNamespace,
  itemElement,
  elementOfType,
  withoutUndefined,
  xmlOptionsWithin,
  type Dictionary,
  type ElementName,
  type Namespace,
} from '#internal';

/** Picks `namespace` and `prefix` out of an object that may hold other XML options too. */
export function namespaceXmlOf({ namespace, prefix }: Namespace = {}): Dictionary {
  return withoutUndefined({ namespace, prefix });
}

export function rootXmlOf(type: BodyType): Dictionary {
  return elementXmlOf(elementOfType(type, type.name), type.kind === 'list');
}

/** The `xml` object of a list's items. `field` is the field that holds the list, if any. */
export function itemXmlOf(
  list: BodyType,
  item: BodyType,
  field: BodyField | undefined,
  listNamespace: Namespace,
): Dictionary {
  // In an unwrapped list, each item has the field's own element.
  if (field?.xml.wrapped === false) {
    return { name: field.xml.name ?? field.name, ...namespaceXmlOf(listNamespace) };
  }

  const element = itemElement(list, item, field?.xml ?? {}, listNamespace);
  const itemName = field?.xml.itemName ?? list.xml?.itemName;
  return elementXmlOf(element, item.kind === 'list' && itemName === undefined);
}

/** Returns `undefined` if OpenAPI's defaults already describe the field. */
export function fieldXmlOf(field: BodyField, modelNamespace: Namespace): Dictionary | undefined {
  const { type, xml } = field;
  if (xml.text) return createTextXml();
  if (xml.attribute) {
    const namespaceXml = namespaceXmlOf(effectiveNamespace(xml));
    return withoutUndefined({ name: xml.name, ...namespaceXml, attribute: true });
  }

  // Without a name here, tools would call the element after the model or the list's items.
  const isList = type.kind === 'list';
  const defaultName = isList || type.kind === 'model' ? field.name : undefined;
  const xmlObject = withoutUndefined({
    name: xml.name ?? defaultName,
    ...namespaceXmlOf(effectiveNamespace(xml, modelNamespace)),
    wrapped: isList ? (xml.wrapped ?? true) : undefined,
  });
  return Object.keys(xmlObject).length > 0 ? xmlObject : undefined;
}

/**
 * The JSON Schema of a Standard Schema has conneg's XML options under `xml`, from its metadata.
 * This turns them into OpenAPI's `xml` object, for one schema and not for those inside it.
 */
export function withXmlObject(schema: Dictionary): Dictionary {
  const isArray = schema.type === 'array';
  const hasOptions = typeof schema.type === 'string' && Boolean(schema.xml);
  if (!isArray && !hasOptions) return schema;

  const { text, itemName, ...xml } = (schema.xml ?? {}) as BodyField['xml'];
  if (!isArray) return { ...schema, xml: text ? createTextXml() : xml };

  const arraySchema: Dictionary = { ...schema, xml: { wrapped: true, ...xml } };
  const items = schema.items as Dictionary | undefined;
  const name = xml.wrapped === false ? xml.name : itemName;
  if (items && name) arraySchema.items = { ...items, xml: { ...(items.xml as object), name } };
  return arraySchema;
}

/**
 * Whether the type, or one inside it, has any XML option besides `attribute`. Swagger UI's own
 * sample would then miss what OpenAPI can't say, such as an element's text.
 */
export function needsXmlExample(type: BodyType): boolean {
  const optionNames = xmlOptionsWithin(type).flatMap(Object.keys);
  return optionNames.some((name) => name !== 'attribute');
}

function elementXmlOf(element: ElementName, isWrapper: boolean): Dictionary {
  const xml: Dictionary = { name: element.name, ...namespaceXmlOf(element.namespace) };
  if (isWrapper) xml.wrapped = true;
  return xml;
}

/** OpenAPI 3.1 has no keyword for an element's own text, so an extension marks it. */
function createTextXml(): Dictionary {
  return { 'x-text': true };
}
