import type { BindOptions, BodyField, BodyType } from '#core/public';
import { effectiveNamespace, type Namespace } from '#internal';
import { isElement, sourcesOf } from './field-sources';
import { isUnwrapped } from './wrapping';
import { isIgnored, itemRules, memberOf } from './xml-to-data';
import { childrenOf, type XmlNode } from './xml-tree';

/** A value's type, and the nodes that it was read from. */
export interface Spot {
  readonly type: BodyType;
  readonly nodes: readonly XmlNode[];
  readonly space: Namespace;
  /** Present for a field's value, and with no options for a map's. */
  readonly xml?: BodyField['xml'];
}

type Place = ReturnType<NonNullable<BindOptions['locate']>>;

/** The line of the value at a path or, where it is missing, of the element that lacks it. */
export function locate(start: Spot, path: readonly (string | number)[]): Place {
  let spot = start;
  let line = start.nodes[0]?.line;
  for (const key of path) {
    const next = typeof key === 'number' ? itemAt(spot, key) : valueAt(spot, key);
    if (!next) return { line };
    line = next.nodes[0]?.line ?? line;
    spot = next;
  }
  // The path has the name that other formats use.
  const { name, attribute } = spot.xml ?? {};
  return { line, where: name && (attribute ? `Attribute "${name}"` : `Element <${name}>`) };
}

function itemAt({ type, nodes, space, xml }: Spot, index: number): Spot | undefined {
  const [parent] = nodes;
  if (!type.item || !parent) return undefined;
  if (xml && isUnwrapped(type, xml, nodes))
    return { type: type.item, nodes: nodes.slice(index, index + 1), space };
  const rules = itemRules(type, xml ?? {}, space);
  const node = childrenOf(parent).filter((child) => !isIgnored(rules, child, parent))[index];
  const element = node && rules.elements.find((each) => isElement(each, node));
  return node && { type: type.item, nodes: [node], space: element?.space ?? space };
}

function valueAt({ type, nodes: [parent], space: around }: Spot, key: string): Spot | undefined {
  if (!parent) return undefined;
  if (type.values)
    return {
      type: type.values,
      nodes: childrenOf(parent).filter(({ name }) => name === key),
      space: around,
      xml: {},
    };
  const model = memberOf(type, parent, around);
  const field = model.fields.find(({ name }) => name === key);
  const space = effectiveNamespace(model.xml, around);
  return (
    field && {
      type: field.type,
      nodes: sourcesOf(model, field, parent, space),
      space: effectiveNamespace(field.xml, space),
      xml: field.xml,
    }
  );
}
