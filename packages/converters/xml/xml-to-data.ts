import type { BodyField, BodyType } from '#core/public';
import { BrokenParts } from '../shared/broken-parts';
import { isCompound, itemOf } from '../shared/is-compound';
import { quote } from '../shared/quote';
import type { XmlDocument, XmlNode } from './parse-xml';

/** What list items are called when their type has no name of its own. */
export const ITEM = 'item';

/** Reads a document as the declared type says: XML alone can't tell a list of one from a single value. */
export class XmlData {
  private readonly broken = new BrokenParts();

  constructor(private readonly document: XmlDocument) {}

  /** Data for `fromText`. */
  read(type: BodyType, node = this.document.root): unknown {
    if (node.nil) return null;
    if (!isCompound(type)) return this.text(node);
    if (type.kind === 'any' && !type.values) return untyped(node);
    if (!isBlank(node.text)) {
      return this.fault(
        node,
        `Expected the ${type.item ? 'items' : 'fields'} of ${type.name} in ${tag(node)}, but found the text ${quote(node.text.trim())}.`,
      );
    }
    if (type.values) return this.map(type.values, node);
    if (!type.item) return this.model(memberOf(type, node), node);
    if (node.children.length === 0 && resemblesField(type.item, node.attributes)) {
      return this.fault(
        node,
        `Expected a list, but ${tag(node)} is a single ${type.item.name}. Put an element around it.`,
      );
    }
    return this.items(type.item, node.children);
  }

  /** The line of the value at a path or, where it is missing, of the element that lacks it. */
  lineOf(root: BodyType, path: readonly (string | number)[]): number {
    let [type, node] = [root, this.document.root];
    let items = node.children;
    for (const key of path) {
      const field = memberOf(type, node).fields.find(({ name }) => name === key);
      const named = (): XmlNode[] => node.children.filter(({ name }) => name === key);
      const sources = field ? sourcesOf(field, node) : typeof key === 'number' ? items.slice(key, key + 1) : named();
      const next = field?.type ?? type.item ?? type.values;
      if (!sources[0] || !next) break;
      [type, node] = [next, sources[0]];
      items = field && isUnwrapped(type, sources) ? sources : node.children;
    }
    return this.document.lineOf(node);
  }

  private text(node: XmlNode): unknown {
    const [child] = node.children;
    if (child)
      return this.fault(child, `Expected text in ${tag(node)}, but found the element ${tag(child)}. Write < as &lt;.`);
    // Rails marks an empty element with these two.
    const holder = isBlank(node.text) && node.attributes.find(({ name }) => name !== 'nil' && name !== 'type');
    if (!holder) return node.text;
    return this.fault(
      node,
      `Expected text in ${tag(node)}, but found only the attribute ${quote(holder.name)}. Put the value inside the element.`,
    );
  }

  private model(type: BodyType, node: XmlNode): unknown {
    const data: Record<string, unknown> = {};
    for (const field of type.fields) {
      const sources = sourcesOf(field, node);
      if (sources.length > 0) data[field.name] = this.value(field.type, sources);
    }
    if (!type.strict) return data;
    // For the model to refuse.
    const unknown = [...node.attributes, ...node.children].filter((part) => !hasField(type, [part]));
    return { ...Object.fromEntries(unknown.map(({ name }) => [name, ''])), ...data };
  }

  private map(values: BodyType, { attributes, children }: XmlNode): unknown {
    return Object.fromEntries(
      Array.from(byName([...attributes, ...children]), ([key, nodes]) => [key, this.value(values, nodes)]),
    );
  }

  /** The value of a field or of a map's key, from all the nodes that have its name. */
  private value(type: BodyType, sources: readonly XmlNode[]): unknown {
    const [first, second] = sources as [XmlNode, XmlNode?];
    if (isUnwrapped(type, sources)) return this.items(type.item as BodyType, sources);
    if (!second) return this.read(type, first);
    if (type.kind === 'any' && !type.values) return sources.map(untyped);
    return this.fault(second, `${quote(first.name)} is given ${sources.length} times. Keep one.`);
  }

  private items(item: BodyType, nodes: readonly XmlNode[]): unknown[] {
    return nodes.map((node) => {
      // With only optional fields, a wrapper around the real items would pass for an empty item.
      const foreign =
        item.kind === 'model' &&
        node.name !== item.name &&
        node.children.some((child) => child.children.length + child.attributes.length > 0);
      if (!foreign || hasField(item, node.children) || hasField(item, node.attributes)) return this.read(item, node);
      return this.fault(
        node,
        `${tag(node)} has none of the fields of ${item.name}. Put the items directly inside the list.`,
      );
    });
  }

  private fault(node: XmlNode, message: string): unknown {
    return this.broken.add(message, this.document.lineOf(node));
  }
}

function names(field: BodyField, node: XmlNode): boolean {
  return node.name === field.name || (field.aliases.length > 0 && field.aliases.includes(node.name));
}

function sourcesOf(field: BodyField, parent: XmlNode): XmlNode[] {
  const sources: XmlNode[] = [];
  for (const node of parent.attributes) if (names(field, node)) sources.push(node);
  for (const node of parent.children) if (names(field, node)) sources.push(node);
  return sources;
}

function hasField(type: BodyType, nodes: readonly XmlNode[]): boolean {
  return nodes.some((node) => type.fields.some((field) => names(field, node)));
}

function resemblesField({ fields }: BodyType, nodes: readonly XmlNode[]): boolean {
  const known = fields.flatMap(({ name, aliases }) => [name, ...aliases]).map((name) => name.toLowerCase());
  return nodes.some(({ name }) => known.includes(name.toLowerCase()));
}

/** Whether a list field's elements are themselves the items, as JAXB writes them, and not one wrapper around them. */
function isUnwrapped(list: BodyType, sources: readonly XmlNode[]): boolean {
  const item = itemOf(list);
  const [first] = sources;
  if (!item || !first) return false;
  if (sources.length > 1) return true;
  if (item.kind !== 'model') return first.children.length === 0 && !isBlank(first.text);
  // A child that holds the item's fields is itself an item inside a wrapper, whatever it is called.
  const hasParts = (field: BodyField, child: XmlNode): boolean =>
    isCompound(field.type) && !hasField(item, child.children) && !hasField(item, child.attributes);
  const isField = (child: XmlNode): boolean =>
    child.name !== item.name &&
    item.fields.some((field) => names(field, child) && (child.children.length === 0 || hasParts(field, child)));
  return first.children.length > 0 ? first.children.some(isField) : hasField(item, first.attributes);
}

function untyped(node: XmlNode): unknown {
  const { attributes, children, text } = node;
  if (node.nil) return null;
  if (attributes.length + children.length === 0) return text;
  if (attributes.length === 0 && isBlank(text) && children.every(({ name }) => name === ITEM))
    return children.map(untyped);
  const members = Array.from(byName(attributes.concat(children)), ([name, nodes]) => {
    const values = nodes.map(untyped);
    return [name, values.length > 1 ? values : values[0]] as const;
  });
  return Object.fromEntries(isBlank(text) ? members : [['#text', text], ...members]);
}

function byName(nodes: readonly XmlNode[]): Map<string, XmlNode[]> {
  const groups = new Map<string, XmlNode[]>();
  for (const node of nodes) {
    const group = groups.get(node.name);
    if (group) group.push(node);
    else groups.set(node.name, [node]);
  }
  return groups;
}

/** The member of a `oneOf` that an element's tag names. Any other type stands for itself. */
function memberOf(type: BodyType, node: XmlNode): BodyType {
  const [tagField] = type.fields;
  if (!type.members || !tagField) return type;
  return type.members.get(sourcesOf(tagField, node)[0]?.text.trim() ?? '') ?? type;
}

function isBlank(text: string): boolean {
  return text === '' || text.trim() === '';
}

function tag({ name }: XmlNode): string {
  return `<${name.slice(0, 40)}>`;
}
