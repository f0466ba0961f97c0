import { ANYTHING, isNode, NATIVE, propertyOf, type SchemaNode } from './schema-node';

/** Takes wrappers, references, unions and intersections apart. The same nodes always give the same results, so cycles end. */
export class Alternatives {
  private readonly expanded = new Map<SchemaNode, SchemaNode[]>();
  private readonly pairs = new Map<string, SchemaNode>();
  private readonly ids = new Map<SchemaNode, number>();

  /** The alternatives that these nodes allow, each with one type or with none. */
  of(...nodes: readonly SchemaNode[]): SchemaNode[] {
    const all = nodes.flatMap((node) => {
      if (!this.expanded.has(node)) {
        this.expanded.set(node, []);
        this.expanded.set(node, this.expand(node));
      }
      return this.expanded.get(node) ?? [];
    });
    return [...new Set(all)];
  }

  /** Equal for the same nodes. */
  keyOf(nodes: readonly SchemaNode[]): string {
    for (const node of nodes) if (!this.ids.has(node)) this.ids.set(node, this.ids.size);
    return nodes.map((node) => this.ids.get(node)).join();
  }

  private expand(node: SchemaNode): SchemaNode[] {
    if (!isNode(node)) return node ? [ANYTHING] : [];
    if (isNode(node.not) && Object.keys(node.not).length === 0) return [];
    const union = node.anyOf ?? node.oneOf;
    const demands = [
      ...(node.allOf ?? []).map((part) => this.of(part)),
      ...(union ? [this.of(...union)] : []),
    ];
    if (demands.length === 0) return byType(node);
    const { anyOf, oneOf, allOf, ...own } = node;
    return demands.reduce(
      (all, others) => all.flatMap((one) => others.flatMap((other) => this.both(one, other) ?? [])),
      byType(own),
    );
  }

  /** The node of the values that fit both, if any can. */
  private both(one: SchemaNode, other: SchemaNode): SchemaNode | undefined {
    if (!one.type && !other.type) return one[NATIVE] ? one : other;
    if (!one.type || !other.type) return one.type ? one : other;
    if (one.type !== other.type) return [one, other].every(isNumeric) ? one : undefined;
    return this.remembered('both', one, other, () => {
      const names = Object.keys({ ...one.properties, ...other.properties });
      const properties = Object.fromEntries(
        names.map((name) => [name, this.joined(propertyOf(one, name), propertyOf(other, name))]),
      );
      return {
        ...other,
        ...one,
        ...((one.properties ?? other.properties) && { properties }),
        required: [...(one.required ?? []), ...(other.required ?? [])],
        ...(isNode(one.items) &&
          isNode(other.items) && { items: this.joined(one.items, other.items) }),
      };
    });
  }

  private joined(one: SchemaNode | undefined, other: SchemaNode | undefined): SchemaNode {
    if (!one || !other) return one ?? other ?? ANYTHING;
    return this.remembered('joined', one, other, () => ({ allOf: [one, other] }));
  }

  private remembered(
    what: string,
    one: SchemaNode,
    other: SchemaNode,
    make: () => SchemaNode,
  ): SchemaNode {
    const key = what + this.keyOf([one, other]);
    const node = this.pairs.get(key) ?? make();
    this.pairs.set(key, node);
    return node;
  }
}

function byType(node: SchemaNode): SchemaNode[] {
  if (Array.isArray(node.type)) return node.type.map((type) => ({ ...node, type }));
  const values = allowedBy(node);
  if (node.type || !values) return [node];
  return values.map((value) => ({ type: value === null ? 'null' : typeof value, const: value }));
}

export function allowedBy(node: SchemaNode): unknown[] | undefined {
  return 'const' in node ? [node.const] : node.enum;
}

function isNumeric({ type }: SchemaNode): boolean {
  return type === 'number' || type === 'integer';
}
