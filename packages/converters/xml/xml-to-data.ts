import type { BodyField, BodyType, XmlFieldOptions } from '#core/public';
import { effectiveNamespace, type Dictionary, type Namespace } from '#internal';
import { isCompound } from '../shared/is-compound';
import { containsFieldOf, findInWrongNamespace, selectMember, sourcesOf } from './field-sources';
import { findMatchingElement, isIgnored, itemRulesOf, type ItemRules } from './item-rules';
import { readUntyped } from './untyped-xml';
import { isUnwrapped } from './wrapping';
import { tagOf, type XmlFaults } from './xml-faults';
import { attributesOf, childrenOf, groupPartsByName, isNil, type XmlNode } from './xml-node';
import { isBlank } from './xml-syntax';

/**
 * Turns nodes into the objects, lists and strings that `BodyType.fromText` binds. It follows the
 * declared type, because XML alone can't tell a list of one item from a single value. Where a node
 * doesn't fit, an error takes the value's place.
 *
 * A `namespace` parameter is the namespace that is declared for the node being read. The node's
 * children inherit it unless they declare their own.
 */
export class NodeReader {
  constructor(private readonly faults: XmlFaults) {}

  /** `field` is the field whose value the node is, if there is one. */
  read(type: BodyType, node: XmlNode, namespace: Namespace, field?: BodyField): unknown {
    if (isNil(node) && !isOnlyTextNil(type, node, field)) return null;
    if (!isCompound(type)) return this.readScalar(node);
    if (type.kind === 'model') {
      return this.readModel(selectMember(type, node, namespace), node, namespace);
    }
    if (isUntyped(type)) return readUntyped(node);

    if (!isBlank(node.text)) return this.faults.unexpectedText(type, node);
    if (type.values) return this.readMap(type.values, node, namespace);
    return this.readList(type, node, field?.xml ?? {}, namespace);
  }

  /** Reads a child of a list's element, which must be one of the expected item elements. */
  readListChild({ itemType, elements }: ItemRules, child: XmlNode): unknown {
    const element = findMatchingElement(elements, child);
    if (!element) return this.faults.wrongElement(elements, child);

    return this.readItem(itemType, child, element.namespace);
  }

  private readScalar(node: XmlNode): unknown {
    const child = node.children?.[0];
    if (child) return this.faults.elementInText(node, child);

    // Reading `<price value="5"/>` as empty text would drop its value.
    if (node.attributes && isBlank(node.text)) {
      const attribute = node.attributes.find(isDataAttribute);
      if (attribute) return this.faults.attributeInsteadOfText(node, attribute);
    }
    return node.text;
  }

  private readModel(model: BodyType, node: XmlNode, namespace: Namespace): unknown {
    const hasUnexpectedText = !isBlank(node.text) && !model.fields.some(({ xml }) => xml.text);
    if (hasUnexpectedText) return this.faults.unexpectedText(model, node);

    const modelNamespace = effectiveNamespace(model.xml, namespace);
    const data: Dictionary = {};
    for (const field of model.fields) {
      const value = field.xml.text
        ? this.readTextField(model, field, node)
        : this.readField(model, field, node, modelNamespace);
      if (value !== undefined) data[field.name] = value;
    }

    if (!model.strict) return data;
    return { ...unknownKeysOf(model, node, modelNamespace), ...data };
  }

  /** Returns `undefined` if the field is absent. */
  private readField(
    model: BodyType,
    field: BodyField,
    parent: XmlNode,
    modelNamespace: Namespace,
  ): unknown {
    const sources = sourcesOf(model, field, parent, modelNamespace);
    const fieldNamespace = effectiveNamespace(field.xml, modelNamespace);
    if (sources.length > 0) return this.readSources(field.type, sources, fieldNamespace, field);

    const misplaced = findInWrongNamespace(model, field, parent, modelNamespace);
    if (misplaced) return this.faults.wrongNamespace(misplaced, fieldNamespace);

    // An unwrapped list with no items has no element at all.
    const isEmptyList = field.xml.wrapped === false && !mustStayAbsent(model, field);
    return isEmptyList ? [] : undefined;
  }

  /** Reads a field with `xml: { text: true }`, whose value is the text of its model's element. */
  private readTextField(model: BodyType, field: BodyField, node: XmlNode): unknown {
    if (isNil(node)) return null;

    const expectsChildren = model.fields.some(({ xml }) => !xml.attribute && !xml.text);
    if (!expectsChildren) {
      const unknownChild = childrenOf(node).find((child) => !containsFieldOf(model, [child]));
      if (unknownChild) return this.faults.elementInText(node, unknownChild);
    }

    // White space between children is only indentation.
    const isEmpty = node.children ? isBlank(node.text) : node.text === '';
    return isEmpty && field.optional ? undefined : node.text;
  }

  private readMap(valueType: BodyType, node: XmlNode, namespace: Namespace): unknown {
    const entries = Array.from(groupPartsByName(node), ([key, sources]) => {
      return [key, this.readSources(valueType, sources, namespace)] as const;
    });
    return Object.fromEntries(entries);
  }

  /** Reads the value of a field or of a map's key from the one or more nodes that have its name. */
  private readSources(
    type: BodyType,
    sources: readonly XmlNode[],
    namespace: Namespace,
    field?: BodyField,
  ): unknown {
    const first = sources[0] as XmlNode;
    const second = sources[1];

    const itemType = type.item;
    if (itemType) {
      const isNullList = !second && field?.nullable && isNil(first);
      if (isNullList) return null;

      if (isUnwrapped(type, field?.xml ?? {}, sources)) {
        return sources.map((source) => this.readItem(itemType, source, namespace));
      }
    }

    if (!second) return this.read(type, first, namespace, field);
    if (isUntyped(type)) return sources.map(readUntyped);
    return this.faults.repeated(first, second, sources.length);
  }

  /** Reads a list from the element that wraps its items. */
  private readList(
    list: BodyType,
    node: XmlNode,
    fieldOptions: XmlFieldOptions,
    namespace: Namespace,
  ): unknown {
    const rules = itemRulesOf(list, fieldOptions, namespace);
    const children = childrenOf(node);
    const declaresName = list.xml?.name !== undefined;

    const isSingleItem =
      children.length === 0 && !declaresName && hasFieldLikeAttribute(rules.itemType, node);
    if (isSingleItem) return this.faults.itemInsteadOfList(rules.itemType, node);

    let items: readonly XmlNode[] = children.filter((child) => !isIgnored(rules, child, node));
    // If every child would be ignored, they are probably items under a wrong name. Reading them
    // reports that.
    if (items.length === 0 && !declaresName) items = children;

    return items.map((child) => this.readListChild(rules, child));
  }

  private readItem(itemType: BodyType, node: XmlNode, namespace: Namespace): unknown {
    if (isExtraWrapper(itemType, node)) return this.faults.extraWrapper(itemType, node);
    return this.read(itemType, node, namespace);
  }
}

/** Whether the type is a plain `Object`, which says nothing about its content. */
function isUntyped(type: BodyType): boolean {
  return type.kind === 'any' && !type.values;
}

/** Rails puts `nil` and `type` on an empty element. They hold no value. */
function isDataAttribute({ name }: XmlNode): boolean {
  return name !== 'nil' && name !== 'type';
}

/**
 * Whether an absent list must not be read as an empty one. In a partial update, that could
 * overwrite a stored list. With a `minLength`, it would be refused.
 */
function mustStayAbsent(model: BodyType, { optional, type }: BodyField): boolean {
  return optional && (model.partial === true || Boolean(type.constraints.minLength));
}

/**
 * Whether `xsi:nil` makes only the model's text field null, and not the whole model. XML Schema
 * lets a nil element have attributes, as in `<price currency="EUR" xsi:nil="true"/>`.
 */
function isOnlyTextNil(type: BodyType, node: XmlNode, field: BodyField | undefined): boolean {
  const hasNullableText = type.fields.some(({ xml, nullable }) => xml.text && nullable);
  if (!hasNullableText) return false;

  const hasParts = node.attributes !== undefined || node.children !== undefined;
  return hasParts || !field?.nullable;
}

/**
 * Whether a supposed item is really one more wrapper around the items. If all of the model's fields
 * are optional, it would otherwise pass for one empty item.
 */
function isExtraWrapper(itemType: BodyType, node: XmlNode): boolean {
  if (itemType.kind !== 'model') return false;
  if (node.name === itemType.name || node.name === itemType.xml?.name) return false;

  const children = childrenOf(node);
  const hasStructuredChild = children.some((child) => child.children ?? child.attributes);
  if (!hasStructuredChild) return false;

  return !containsFieldOf(itemType, children) && !containsFieldOf(itemType, attributesOf(node));
}

/** A key for each attribute and child that no field reads, so that a strict model refuses it. */
function unknownKeysOf(model: BodyType, node: XmlNode, modelNamespace: Namespace): Dictionary {
  const { fields } = model;
  const sources = new Set(fields.flatMap((field) => sourcesOf(model, field, node, modelNamespace)));
  const parts = [...attributesOf(node), ...childrenOf(node)];
  const unknownParts = parts.filter((part) => !sources.has(part));

  // A key that is a field's name would pass for that field's value, so it becomes `<name>`.
  const keyOf = (part: XmlNode): string => {
    const isFieldName = fields.some(
      ({ name, aliases }) => name === part.name || aliases.includes(part.name),
    );
    return isFieldName ? tagOf(part) : part.name;
  };
  return Object.fromEntries(unknownParts.map((part) => [keyOf(part), '']));
}

/** Whether one of the node's attributes is named like a field of the model, ignoring case. */
function hasFieldLikeAttribute({ fields }: BodyType, node: XmlNode): boolean {
  const fieldNames = fields
    .flatMap(({ name, aliases, xml }) => [xml.name ?? name, ...aliases])
    .map((name) => name.toLowerCase());
  return attributesOf(node).some(({ name }) => fieldNames.includes(name.toLowerCase()));
}
