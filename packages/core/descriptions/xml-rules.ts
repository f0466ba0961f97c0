// The rules for the `xml` option of a type or a field. Each check throws at start-up.
import type { BodyType } from '../declarations/body-type';
import type { XmlFieldOptions, XmlTypeOptions } from '../declarations/xml-options';
import type { Description, FieldDescription } from './description';
import { checkOptionTypes, type OptionTypes } from './option-checks';
import { isSingleText, wireKindOf } from './wire-kind';

const XML_NAMESPACE = 'http://www.w3.org/XML/1998/namespace';

const RESERVED_PREFIXES = new Map([
  ['xml', XML_NAMESPACE],
  ['xmlns', 'http://www.w3.org/2000/xmlns/'],
  ['xsi', 'http://www.w3.org/2001/XMLSchema-instance'],
]);

/**
 * A name with no prefix. Unicode counts `ª`, `µ` and `º` as letters, but XML doesn't allow them.
 */
const LOCAL_NAME = /^(?![ªµº])[\p{L}_](?:(?![ªµº])[\p{L}\p{M}\p{Nd}_.·-])*$/u;

const TYPE_OPTION_TYPES: OptionTypes = {
  name: 'string',
  namespace: 'string',
  prefix: 'string',
  itemName: 'string',
};

const FIELD_OPTION_TYPES: OptionTypes = {
  ...TYPE_OPTION_TYPES,
  attribute: 'boolean',
  text: 'boolean',
  wrapped: 'boolean',
};

/** Checks the `xml` option of a model or a list, and gives it as converters see it. */
export function resolveTypeXml(
  options: XmlTypeOptions | undefined,
  kind: 'model' | 'list',
): XmlTypeOptions | undefined {
  if (options?.itemName !== undefined && kind !== 'list') {
    throw new Error('xml.itemName is for a list');
  }
  return options && resolveOptions(options, TYPE_OPTION_TYPES);
}

/** Checks the `xml` option of a field of this type, and gives it as converters see it. */
export function resolveFieldXml(options: XmlFieldOptions, type: Description): XmlFieldOptions {
  const xml = resolveOptions(options, FIELD_OPTION_TYPES);
  checkAttributeOrText(xml, type);
  checkListOptions(xml, type);
  return xml;
}

function checkAttributeOrText(xml: XmlFieldOptions, type: Description): void {
  if (xml.attribute && !isSingleText(type)) {
    throw new Error('only a single value can be an XML attribute');
  }
  if (!xml.text) return;

  if (!isSingleText(type)) throw new Error("only a single value can be an element's text");
  if (xml.attribute || xml.name !== undefined || xml.namespace !== undefined) {
    throw new Error(
      "xml.text is its element's own text, so it takes no name, namespace or attribute",
    );
  }
}

function checkListOptions({ wrapped, itemName }: XmlFieldOptions, type: Description): void {
  if (wrapped === undefined && itemName === undefined) return;

  const isElementList = wireKindOf(type) === 'list' && !isSingleText(type);
  if (!isElementList) throw new Error('xml.wrapped and xml.itemName are for a list of elements');
  if (wrapped === false && itemName !== undefined) {
    throw new Error('with xml.wrapped: false the items are named by xml.name, not by xml.itemName');
  }
}

/** The steps that types and fields share. */
function resolveOptions<Options extends XmlTypeOptions>(xml: Options, types: OptionTypes): Options {
  // `namespace` alone may be empty, which means no namespace.
  const nonEmptyOptions = xml?.namespace === '' ? { ...xml, namespace: undefined } : xml;
  checkOptionTypes('xml', nonEmptyOptions, types);
  checkNames(xml);

  // The prefix `xml` and its namespace imply each other.
  const { prefix, namespace } = xml;
  if (namespace === XML_NAMESPACE || (prefix === 'xml' && namespace === undefined)) {
    return { ...xml, prefix: 'xml', namespace: XML_NAMESPACE };
  }

  if (prefix !== undefined) checkPrefix(prefix, namespace);
  return xml;
}

function checkNames(xml: XmlTypeOptions): void {
  for (const key of ['name', 'prefix', 'itemName'] as const) {
    const name = xml[key];
    if (name === undefined) continue;
    if (LOCAL_NAME.test(name) && name !== 'xmlns') continue;

    const hint = name.includes(':')
      ? '; give the prefix and the namespace as options of their own'
      : '';
    throw new Error(`xml.${key} can't be "${name}"${hint}`);
  }
}

function checkPrefix(prefix: string, namespace: string | undefined): void {
  if (!namespace) throw new Error(`xml.prefix "${prefix}" needs an xml.namespace`);

  const reservedNamespace = RESERVED_PREFIXES.get(prefix);
  if (reservedNamespace !== undefined && reservedNamespace !== namespace) {
    throw new Error(`the prefix "${prefix}" is reserved for ${reservedNamespace}`);
  }
}

/** No two fields of a model may be the same element, the same attribute, or its text. */
export function checkXmlConflicts(
  modelName: string,
  fields: readonly FieldDescription[],
  { namespace: modelNamespace = '' }: XmlTypeOptions = {},
): void {
  const propertiesByLocation = new Map<string, string>();
  for (const field of fields) {
    const { property } = field;
    for (const location of xmlLocationsOf(field, modelNamespace)) {
      const earlier = propertiesByLocation.get(location);
      if (earlier !== undefined && earlier !== property) {
        throw new Error(
          `${modelName}.${earlier} and ${modelName}.${property} are both ${location}`,
        );
      }
      propertiesByLocation.set(location, property);
    }
  }
}

/** Each place that a field is read from, in the words of a message: `the XML attribute "id"`. */
function xmlLocationsOf(field: FieldDescription, modelNamespace: string): string[] {
  const { xml } = field;
  if (xml.text) return ["their element's text"];

  const nodeType = xml.attribute ? 'attribute' : 'element';
  const defaultNamespace = xml.attribute ? '' : modelNamespace;
  const namespace = xml.namespace ?? defaultNamespace;
  const suffix = namespace ? ` of ${namespace}` : '';
  const names = [xml.name ?? field.name, ...field.aliases];
  return names.map((name) => `the XML ${nodeType} "${name}"${suffix}`);
}

/**
 * A document declares its prefixes once, at its root, so each must stand for one namespace.
 *
 * @param types All the types that occur in the document.
 */
export function checkXmlPrefixes(types: Iterable<BodyType>): void {
  const namespacesByPrefix = new Map<string, string>();
  for (const type of types) {
    const xmlOptions = [type.xml ?? {}, ...type.fields.map((field) => field.xml)];
    for (const { prefix, namespace } of xmlOptions) {
      if (prefix === undefined || namespace === undefined) continue;

      const earlier = namespacesByPrefix.get(prefix);
      if (earlier !== undefined && earlier !== namespace) {
        throw new Error(
          `${type.name}: the XML prefix "${prefix}" stands for both ${earlier} and ${namespace}`,
        );
      }
      namespacesByPrefix.set(prefix, namespace);
    }
  }
}
