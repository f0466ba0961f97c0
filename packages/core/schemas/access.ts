// Where a schema says `readOnly` or `writeOnly`.
import { allowedBy, type Alternatives } from './alternatives';
import {
  elementsOf,
  isRecordNode,
  layersOf,
  NATIVE,
  nodesIn,
  propertyOf,
  type SchemaNode,
} from './schema-node';

export type Flag = 'readOnly' | 'writeOnly';

/** A flag holds through wrappers, references and unions, and from the elements of a list or a record for all of it. */
export function hasFlag(node: SchemaNode, flag: Flag, met = new Set<SchemaNode>()): boolean {
  if (met.has(node)) return false;
  met.add(node);
  const elements = node.type === 'object' && !isRecordNode(node) ? [] : elementsOf(node);
  return node[flag] ?? [...layersOf(node), ...elements].some((part) => hasFlag(part, flag, met));
}

/** The names of the fields that have a flag, at any depth. */
export function flaggedKeys(root: SchemaNode, flag: Flag): Set<string> {
  const properties = [...nodesIn(root)].flatMap((node) =>
    Object.keys(node.properties ?? {}).map((name) => [name, propertyOf(node, name)] as const),
  );
  return new Set(properties.flatMap(([name, node]) => (node && hasFlag(node, flag) ? [name] : [])));
}

/** What a schema's other side adds to the one being described. A library describes only one end of a pipe, with that end's flags. */
export class OtherSide {
  /** The nodes that have no type where the other side has one, each with the keys that have the `flag` there. */
  readonly undescribed = new Map<SchemaNode, Set<string>>();
  private readonly compared = new Set<string>();

  /** @param flag The one that keeps a field from travelling in this direction. */
  constructor(
    private readonly alternatives: Alternatives,
    private readonly flag: Flag,
  ) {}

  /** Copies the flags of `others` to the same places under `node`. */
  compare(node: SchemaNode, others: readonly SchemaNode[]): void {
    const key = this.alternatives.keyOf([node, ...others]);
    if (others.length === 0 || this.compared.has(key)) return;
    this.compared.add(key);
    const theirs = this.alternatives.of(...others);
    for (const own of this.alternatives.of(node)) {
      if (own.type)
        this.compareParts(
          own,
          theirs.filter((other) => other.type === own.type && !areToldApart(own, other)),
        );
      else if (own[NATIVE] !== 'undefined' && theirs.every((other) => other.type)) {
        const secrets = others.flatMap((other) => [...flaggedKeys(other, this.flag)]);
        this.undescribed.set(own, new Set([...(this.undescribed.get(own) ?? []), ...secrets]));
      }
    }
  }

  private compareParts(own: SchemaNode, theirs: readonly SchemaNode[]): void {
    for (const element of elementsOf(own)) this.compare(element, theirs.flatMap(elementsOf));
    own.prefixItems?.forEach((item, index) =>
      this.compare(
        item,
        theirs.flatMap((other) => other.prefixItems?.[index] ?? []),
      ),
    );
    const { properties = {} } = own;
    // A loose object would pass on what it doesn't name.
    for (const [name, other] of own.additionalProperties && !isRecordNode(own)
      ? theirs.flatMap((each) => Object.entries(each.properties ?? {}))
      : []) {
      if (!Object.hasOwn(properties, name) && hasFlag(other, this.flag))
        properties[name] = { [this.flag]: true };
    }
    for (const [name, property] of Object.entries(properties)) {
      const others = theirs.flatMap((other) => propertyOf(other, name) ?? []);
      this.compare(property, others);
      for (const flag of ['readOnly', 'writeOnly'] as const) {
        const lost = others.some((other) => hasFlag(other, flag)) && !hasFlag(property, flag);
        // Around it, since the node itself may stand elsewhere too.
        if (lost)
          properties[name] = {
            allOf: [properties[name] ?? property],
            description: property.description,
            [flag]: true,
          };
      }
    }
  }
}

/** Whether two objects are branches of a union that differ in a tag. */
function areToldApart(one: SchemaNode, other: SchemaNode): boolean {
  return Object.keys(one.properties ?? {}).some((name) => {
    const [own, theirs] = [one, other].map((node) => allowedBy(propertyOf(node, name) ?? {}));
    return own && theirs && !own.some((value) => theirs.includes(value));
  });
}
