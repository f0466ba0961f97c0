import type { BodyField, BodyType, XmlFieldOptions } from '#core/public';
import {
  quote,
  itemElement,
  effectiveNamespace,
  type ElementName,
  type Namespace,
} from '#internal';
import { PartErrors } from '../shared/part-errors';
import { isCompound } from '../shared/is-compound';
import { alternativesOf, hasField, isElement, misplacedFor, sourcesOf } from './field-sources';
import { partsByName, untyped } from './untyped-xml';
import { isUnwrapped } from './wrapping';
import { isBlank } from './xml-syntax';
import { attributesOf, childrenOf, isNil, type XmlNode } from './xml-tree';

/** What a list makes of its element's children. */
export interface ItemRules {
  readonly item: BodyType;
  /** The elements that are items. */
  readonly elements: readonly ElementName[];
  /** Whether other elements, such as a feed's header, are left out. Otherwise each is a fault. */
  readonly ignoresOthers: boolean;
}

export function itemRules(list: BodyType, field: XmlFieldOptions, around: Namespace): ItemRules {
  const item = list.item as BodyType;
  const elements = alternativesOf(item).map((each) => itemElement(list, each, field, around));
  const isListNamed =
    list.xml?.name !== undefined || (field.itemName ?? list.xml?.itemName) !== undefined;
  return {
    item,
    elements,
    ignoresOthers: isListNamed && elements.every(({ declared }) => declared),
  };
}

/** One that has an item's name in no namespace or in its list's is a mistake, and never left out. */
export function isIgnored(
  { elements, ignoresOthers }: ItemRules,
  child: XmlNode,
  parent: XmlNode,
): boolean {
  if (!ignoresOthers || elements.some((element) => isElement(element, child))) return false;
  const isForeign = child.namespace !== '' && child.namespace !== parent.namespace;
  return isForeign || !elements.some(({ name }) => name === child.name);
}

/** The member of a `oneOf` that an element's tag names. Any other type stands for itself. */
export function memberOf(type: BodyType, node: XmlNode, around: Namespace): BodyType {
  for (const [tag, member] of type.members ?? []) {
    const field = member.fields[0] as BodyField;
    const source = field.xml.text
      ? node
      : sourcesOf(member, field, node, effectiveNamespace(member.xml, around))[0];
    if (source?.text.trim() === tag) return member;
  }
  return type;
}

/**
 * Gives data for `fromText`, as the declared type says: XML alone can't tell a list of one from a single value. Each
 * `around` is the declared namespace of the element at hand.
 */
export class XmlData {
  private readonly broken = new PartErrors();

  read(type: BodyType, node: XmlNode, around: Namespace, holder?: BodyField): unknown {
    if (isNil(node) && !isNilText(type, node, holder)) return null;
    if (!isCompound(type)) return this.text(node);
    if (type.kind === 'model') return this.model(memberOf(type, node, around), node, around);
    if (type.kind === 'any' && !type.values) return untyped(node);
    if (!isBlank(node.text)) return this.strayText(type, node);
    if (type.values) return this.map(type.values, node, around);
    return this.list(type, node, holder?.xml ?? {}, around);
  }

  /** For a child of a list's element. */
  item({ item, elements }: ItemRules, node: XmlNode): unknown {
    const element = elements.find((each) => isElement(each, node));
    return element ? this.recordIn(item, node, element.space) : this.wrongElement(elements, node);
  }

  strayText(type: BodyType, node: XmlNode): unknown {
    const expected = `the ${type.item ? 'items' : 'fields'} of ${type.name} in ${tag(node)}`;
    return this.fault(node, `Expected ${expected}, but found the text ${quote(node.text.trim())}.`);
  }

  wrongElement(expected: readonly ElementName[], node: XmlNode): unknown {
    const named = expected.find(({ name, declared }) => !declared || name === node.name);
    if (named) return this.wrongNamespace(node, named.space);
    const names = [...new Set(expected.map(({ name }) => `<${name}>`))].join(' or ');
    return this.fault(node, `Expected ${names}, but found ${tag(node)}.`);
  }

  fault(node: XmlNode, message: string): unknown {
    return this.broken.add(message, node.line);
  }

  private wrongNamespace(node: XmlNode, { namespace }: Namespace): unknown {
    const expected = namespace ? `the namespace "${namespace}"` : 'no namespace';
    const found = node.namespace ? JSON.stringify(node.namespace.slice(0, 200)) : 'none';
    return this.fault(node, `Expected ${tag(node)} in ${expected}, but it is in ${found}.`);
  }

  private text(node: XmlNode): unknown {
    const child = node.children?.[0];
    if (child) return this.markupInText(node, child);
    // Rails marks an empty element with these two.
    const holder =
      node.attributes &&
      isBlank(node.text) &&
      node.attributes.find(({ name }) => name !== 'nil' && name !== 'type');
    if (!holder) return node.text;
    const found = `only the attribute ${quote(holder.name)}`;
    return this.fault(
      node,
      `Expected text in ${tag(node)}, but found ${found}. Put the value inside the element.`,
    );
  }

  private markupInText(node: XmlNode, child: XmlNode): unknown {
    return this.fault(
      child,
      `Expected text in ${tag(node)}, but found the element ${tag(child)}. Write < as &lt;.`,
    );
  }

  private model(type: BodyType, node: XmlNode, around: Namespace): unknown {
    if (!isBlank(node.text) && !type.fields.some(({ xml }) => xml.text))
      return this.strayText(type, node);
    const space = effectiveNamespace(type.xml, around);
    const data: Record<string, unknown> = {};
    for (const field of type.fields) {
      const value = field.xml.text
        ? this.ownText(type, field, node)
        : this.field(type, field, node, space);
      if (value !== undefined) data[field.name] = value;
    }
    return type.strict ? { ...unknownParts(type, node, space), ...data } : data;
  }

  private field(model: BodyType, field: BodyField, parent: XmlNode, space: Namespace): unknown {
    const sources = sourcesOf(model, field, parent, space);
    const own = effectiveNamespace(field.xml, space);
    if (sources.length > 0) return this.value(field.type, sources, own, field);
    const misplaced = misplacedFor(model, field, parent, space);
    if (misplaced) return this.wrongNamespace(misplaced, own);
    return field.xml.wrapped === false && !mayBeAbsent(model, field) ? [] : undefined;
  }

  private ownText(model: BodyType, field: BodyField, node: XmlNode): unknown {
    if (isNil(node)) return null;
    const hasElements = model.fields.some(({ xml }) => !xml.attribute && !xml.text);
    const markup = hasElements
      ? undefined
      : childrenOf(node).find((child) => !hasField(model, [child]));
    if (markup) return this.markupInText(node, markup);
    const isEmpty = node.children ? isBlank(node.text) : node.text === '';
    return isEmpty && field.optional ? undefined : node.text;
  }

  private map(values: BodyType, node: XmlNode, around: Namespace): unknown {
    return Object.fromEntries(
      Array.from(partsByName(node), ([key, nodes]) => [key, this.value(values, nodes, around)]),
    );
  }

  /** The value of a field or of a map's key, from all the nodes that have its name. */
  private value(
    type: BodyType,
    sources: readonly XmlNode[],
    space: Namespace,
    field?: BodyField,
  ): unknown {
    const first = sources[0] as XmlNode;
    const second = sources[1];
    if (!second && field?.nullable && type.item && isNil(first)) return null;
    if (type.item && isUnwrapped(type, field?.xml ?? {}, sources))
      return sources.map((node) => this.recordIn(type.item as BodyType, node, space));
    if (!second) return this.read(type, first, space, field);
    if (type.kind === 'any' && !type.values) return sources.map(untyped);
    return this.fault(second, `${quote(first.name)} is given ${sources.length} times. Keep one.`);
  }

  private list(type: BodyType, node: XmlNode, field: XmlFieldOptions, around: Namespace): unknown {
    const rules = itemRules(type, field, around);
    const children = childrenOf(node);
    if (
      children.length === 0 &&
      resemblesField(rules.item, attributesOf(node)) &&
      type.xml?.name === undefined
    )
      return this.fault(
        node,
        `Expected a list, but ${tag(node)} is a single ${rules.item.name}. Put an element around it.`,
      );
    const kept = children.filter((child) => !isIgnored(rules, child, node));
    // Others with no item among them are likely items under a wrong name.
    const items = kept.length === 0 && type.xml?.name === undefined ? children : kept;
    return items.map((child) => this.item(rules, child));
  }

  /** With only optional fields, a wrapper around the real items would pass for an empty item. */
  private recordIn(item: BodyType, node: XmlNode, space: Namespace): unknown {
    const children = childrenOf(node);
    const isForeign =
      item.kind === 'model' &&
      node.name !== item.name &&
      node.name !== item.xml?.name &&
      children.some((child) => child.children ?? child.attributes);
    if (!isForeign || hasField(item, children) || hasField(item, attributesOf(node)))
      return this.read(item, node, space);
    return this.fault(
      node,
      `${tag(node)} has none of the fields of ${item.name}. Put the items directly inside the list.`,
    );
  }
}

/** Whether an empty list in place of an absent one could overwrite a stored list, or be refused. */
function mayBeAbsent({ partial }: BodyType, { optional, type }: BodyField): boolean {
  return optional && (partial === true || Boolean(type.constraints.minLength));
}

/** XML Schema lets a nil element have attributes. It is then its text that is null. */
function isNilText({ fields }: BodyType, node: XmlNode, holder: BodyField | undefined): boolean {
  const hasParts = node.attributes !== undefined || node.children !== undefined;
  return (
    fields.some(({ xml, nullable }) => xml.text && nullable) && (hasParts || !holder?.nullable)
  );
}

/** For a strict model to refuse. No key may be a field's, or it would pass for that field's value. */
function unknownParts(model: BodyType, node: XmlNode, space: Namespace): Record<string, string> {
  const known = new Set(model.fields.flatMap((field) => sourcesOf(model, field, node, space)));
  const unknown = [...attributesOf(node), ...childrenOf(node)].filter((part) => !known.has(part));
  const isTaken = ({ name }: XmlNode): boolean =>
    model.fields.some((field) => field.name === name || field.aliases.includes(name));
  return Object.fromEntries(unknown.map((part) => [isTaken(part) ? tag(part) : part.name, '']));
}

function resemblesField({ fields }: BodyType, nodes: readonly XmlNode[]): boolean {
  const known = fields
    .flatMap(({ name, aliases, xml }) => [xml.name ?? name, ...aliases])
    .map((name) => name.toLowerCase());
  return nodes.some(({ name }) => known.includes(name.toLowerCase()));
}

export function tag({ name }: XmlNode): string {
  return `<${name.slice(0, 40)}>`;
}
