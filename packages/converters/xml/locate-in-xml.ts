// Finds the line for a fault that binding reports by its path, such as `books[2].title`. It
// retraces the steps of `NodeReader`, so that reading needn't record a line for every value.
import type { BindOptions, BodyType, XmlFieldOptions } from '#core/public';
import { ANY_NAMESPACE, effectiveNamespace, type Namespace } from '#internal';
import { selectMember, sourcesOf } from './field-sources';
import { findMatchingElement, isIgnored, itemRulesOf, type ItemRules } from './item-rules';
import { isUnwrapped } from './wrapping';
import { childrenOf, type XmlNode } from './xml-node';

export type Path = readonly (string | number)[];

/** Core's `Place`, which core doesn't export by name. */
export type Place = NonNullable<ReturnType<NonNullable<BindOptions['locate']>>>;

/** A value's type, and the nodes that the value was read from. */
interface ValueSource {
  readonly type: BodyType;
  readonly nodes: readonly XmlNode[];
  readonly namespace: Namespace;
  /** Absent for a root or an item. Empty for a map's value, which is read like a field. */
  readonly fieldOptions?: XmlFieldOptions;
}

/** The place of the value at `path`. A missing value has the line of the element that lacks it. */
export function locate(start: ValueSource, path: Path): Place {
  let source = start;
  let line = start.nodes[0]?.line;
  for (const key of path) {
    const next = typeof key === 'number' ? findItem(source, key) : findProperty(source, key);
    if (!next) return { line };

    line = next.nodes[0]?.line ?? line;
    source = next;
  }

  // The path shows the field's name, so a name that only XML uses is given as well.
  const { name, attribute } = source.fieldOptions ?? {};
  if (name === undefined) return { line, where: undefined };
  return { line, where: attribute ? `Attribute "${name}"` : `Element <${name}>` };
}

/** Like `locate`, for a path that starts at one item of the root's list. */
export function locateInItem({ itemType, elements }: ItemRules, node: XmlNode, path: Path): Place {
  const namespace = findMatchingElement(elements, node)?.namespace ?? ANY_NAMESPACE;
  return locate({ type: itemType, nodes: [node], namespace }, path);
}

function findItem(list: ValueSource, index: number): ValueSource | undefined {
  const { type, nodes, namespace, fieldOptions } = list;
  const [parent] = nodes;
  if (!type.item || !parent) return undefined;

  if (fieldOptions && isUnwrapped(type, fieldOptions, nodes)) {
    return { type: type.item, nodes: nodes.slice(index, index + 1), namespace };
  }

  const rules = itemRulesOf(type, fieldOptions ?? {}, namespace);
  const items = childrenOf(parent).filter((child) => !isIgnored(rules, child, parent));
  const item = items[index];
  if (!item) return undefined;

  const itemNamespace = findMatchingElement(rules.elements, item)?.namespace ?? namespace;
  return { type: type.item, nodes: [item], namespace: itemNamespace };
}

/** Finds a model's field or a map's value. */
function findProperty(owner: ValueSource, key: string): ValueSource | undefined {
  const { type, namespace } = owner;
  const [parent] = owner.nodes;
  if (!parent) return undefined;

  if (type.values) {
    const nodes = childrenOf(parent).filter(({ name }) => name === key);
    return { type: type.values, nodes, namespace, fieldOptions: {} };
  }

  const model = selectMember(type, parent, namespace);
  const field = model.fields.find(({ name }) => name === key);
  if (!field) return undefined;

  const modelNamespace = effectiveNamespace(model.xml, namespace);
  return {
    type: field.type,
    nodes: sourcesOf(model, field, parent, modelNamespace),
    namespace: effectiveNamespace(field.xml, modelNamespace),
    fieldOptions: field.xml,
  };
}
