// What keeps an `xml` option from working. Each check throws at start-up.
import type { BodyType } from '../declarations/body-type';
import type { XmlFieldOptions, XmlTypeOptions } from '../declarations/xml-options';
import type { Description, FieldDescription } from './description';
import { checkOptionTypes } from './text-format';
import { isSingleText, wireKindOf } from './wire-kind';

const RESERVED_PREFIXES = new Map([
  ['xml', 'http://www.w3.org/XML/1998/namespace'],
  ['xmlns', 'http://www.w3.org/2000/xmlns/'],
  ['xsi', 'http://www.w3.org/2001/XMLSchema-instance'],
]);
const LOCAL_NAME = /^(?![ªµº])[\p{L}_](?:(?![ªµº])[\p{L}\p{M}\p{Nd}_.·-])*$/u;
const OF_TYPES = { name: 'string', namespace: 'string', prefix: 'string', itemName: 'string' };
const OF_FIELDS = { ...OF_TYPES, attribute: 'boolean', text: 'boolean', wrapped: 'boolean' };

/** Gives the options as converters see them. */
export function xmlOfType(
  given: XmlTypeOptions | undefined,
  kind: 'model' | 'list',
): XmlTypeOptions | undefined {
  if (given?.itemName !== undefined && kind !== 'list')
    throw new Error('xml.itemName is for a list');
  return given && withNamespace(given, OF_TYPES);
}

/** The same for a field. */
export function xmlOfField(given: XmlFieldOptions, type: Description): XmlFieldOptions {
  const xml = withNamespace(given, OF_FIELDS);
  const { attribute, text, wrapped, itemName, name, namespace } = xml;
  if (attribute && !isSingleText(type))
    throw new Error('only a single value can be an XML attribute');
  if (text && !isSingleText(type)) throw new Error("only a single value can be an element's text");
  if (text && (attribute || name !== undefined || namespace !== undefined))
    throw new Error(
      "xml.text is its element's own text, so it takes no name, namespace or attribute",
    );
  if (
    (wrapped !== undefined || itemName !== undefined) &&
    (wireKindOf(type) !== 'list' || isSingleText(type))
  )
    throw new Error('xml.wrapped and xml.itemName are for a list of elements');
  if (wrapped === false && itemName !== undefined)
    throw new Error('with xml.wrapped: false the items are named by xml.name, not by xml.itemName');
  return xml;
}

function withNamespace<Options extends XmlTypeOptions>(
  xml: Options,
  known: Record<string, string>,
): Options {
  checkOptionTypes('xml', xml?.namespace === '' ? { ...xml, namespace: undefined } : xml, known);
  for (const key of ['name', 'prefix', 'itemName'] as const) {
    const name = xml[key];
    if (name === undefined || (LOCAL_NAME.test(name) && name !== 'xmlns')) continue;
    const hint = name.includes(':')
      ? '; give the prefix and the namespace as options of their own'
      : '';
    throw new Error(`xml.${key} can't be "${name}"${hint}`);
  }
  const { prefix, namespace } = xml;
  if (namespace === RESERVED_PREFIXES.get('xml') || (prefix === 'xml' && namespace === undefined))
    return { ...xml, prefix: 'xml', namespace: RESERVED_PREFIXES.get('xml') };
  if (prefix === undefined) return xml;
  if (!namespace) throw new Error(`xml.prefix "${prefix}" needs an xml.namespace`);
  const reserved = RESERVED_PREFIXES.get(prefix) ?? namespace;
  if (reserved !== namespace) throw new Error(`the prefix "${prefix}" is reserved for ${reserved}`);
  return xml;
}

/** No two fields may claim the same element, attribute or text. */
export function checkXmlClaims(
  model: string,
  fields: readonly FieldDescription[],
  { namespace: ofModel = '' }: XmlTypeOptions = {},
): void {
  const owners = new Map<string, string>();
  for (const { property, name, aliases, xml } of fields) {
    const namespace = xml.namespace ?? (xml.attribute ? '' : ofModel);
    const place = `the XML ${xml.attribute ? 'attribute' : 'element'}`;
    const claims = xml.text
      ? ["their element's text"]
      : [xml.name ?? name, ...aliases].map(
          (each) => `${place} "${each}"${namespace && ` of ${namespace}`}`,
        );
    for (const claim of claims) {
      const owner = owners.get(claim) ?? property;
      if (owner !== property)
        throw new Error(`${model}.${owner} and ${model}.${property} are both ${claim}`);
      owners.set(claim, property);
    }
  }
}

/** A document declares its prefixes once, at its root. `parts` are all the types that stand in it. */
export function checkXmlPrefixes(parts: Iterable<BodyType>): void {
  const namespaces = new Map<string, string>();
  for (const type of parts) {
    for (const { prefix, namespace } of [type.xml ?? {}, ...type.fields.map(({ xml }) => xml)]) {
      if (prefix === undefined || namespace === undefined) continue;
      const first = namespaces.get(prefix) ?? namespace;
      if (first !== namespace)
        throw new Error(
          `${type.name}: the XML prefix "${prefix}" stands for both ${first} and ${namespace}`,
        );
      namespaces.set(prefix, namespace);
    }
  }
}
