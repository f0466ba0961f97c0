// A library describes only one end of a pipe: its start for the input, and its end for the output.
// A flag on the other end is lost. Take
//
//   z.object({ pin: z.string().meta({ writeOnly: true }).transform(hash) })
//
// If `pin` is write-only in the input alone, a response shows it. So the two sides are walked
// together, and the side that is being described gets the flags of the opposite one.
import { ACCESS_FLAGS, flaggedKeysOf, hasFlag, type AccessFlag } from './access-flags';
import type { Alternatives } from './alternatives';
import {
  allowedValuesOf,
  elementsOf,
  isRecordNode,
  NATIVE_TYPE,
  propertyOf,
  type SchemaNode,
} from './schema-node';

/**
 * The nodes that have no type although the opposite side has one, such as a transform's output.
 * They have no properties to put a flag on, so each comes with the keys to leave out of its value.
 */
export type UndescribedNodes = ReadonlyMap<SchemaNode, ReadonlySet<string>>;

/**
 * Copies the flags under `oppositeRoot` to the same places under `root`, which it mutates.
 *
 * @param excludingFlag The flag that leaves a field out in the direction being described.
 */
export function copyFlagsFromOppositeSide(
  root: SchemaNode,
  oppositeRoot: SchemaNode | undefined,
  excludingFlag: AccessFlag,
  alternatives: Alternatives,
): UndescribedNodes {
  const copier = new FlagCopier(excludingFlag, alternatives);
  if (oppositeRoot) copier.visit(root, [oppositeRoot]);
  return copier.undescribedNodes;
}

/** A node's `counterparts` are the nodes at its place on the opposite side. A union has several. */
class FlagCopier {
  readonly undescribedNodes = new Map<SchemaNode, Set<string>>();
  private readonly visited = new Set<string>();

  constructor(
    private readonly excludingFlag: AccessFlag,
    private readonly alternatives: Alternatives,
  ) {}

  visit(node: SchemaNode, counterparts: readonly SchemaNode[]): void {
    const key = this.alternatives.cacheKeyOf([node, ...counterparts]);
    if (counterparts.length === 0 || this.visited.has(key)) return;
    this.visited.add(key);

    const oppositeBranches = this.alternatives.of(counterparts);
    const isOppositeTyped = oppositeBranches.every((opposite) => opposite.type);
    for (const branch of this.alternatives.of([node])) {
      if (branch.type) {
        const matches = oppositeBranches.filter((opposite) => canBeSameValue(branch, opposite));
        this.visitElements(branch, matches);
        this.addUndeclaredProperties(branch, matches);
        this.visitProperties(branch, matches);
      } else if (isOppositeTyped && branch[NATIVE_TYPE] !== 'undefined') {
        this.addUndescribedNode(branch, counterparts);
      }
    }
  }

  /** Goes into a list's items, a record's values and a tuple's positions. */
  private visitElements(node: SchemaNode, counterparts: readonly SchemaNode[]): void {
    for (const element of elementsOf(node)) {
      this.visit(element, counterparts.flatMap(elementsOf));
    }
    node.prefixItems?.forEach((item, index) => {
      const oppositeItems = counterparts.flatMap((tuple) => tuple.prefixItems?.[index] ?? []);
      this.visit(item, oppositeItems);
    });
  }

  /**
   * A loose object lets through the keys that it doesn't declare. So it is made to declare those
   * that the opposite side excludes.
   */
  private addUndeclaredProperties(node: SchemaNode, counterparts: readonly SchemaNode[]): void {
    const isLooseObject = node.additionalProperties && !isRecordNode(node);
    if (!isLooseObject) return;

    const { properties = {} } = node;
    const oppositeEntries = counterparts.flatMap((other) => Object.entries(other.properties ?? {}));
    for (const [name, opposite] of oppositeEntries) {
      if (!Object.hasOwn(properties, name) && hasFlag(opposite, this.excludingFlag)) {
        properties[name] = { [this.excludingFlag]: true };
      }
    }
  }

  /** Goes into an object's properties, and gives each the flags that only its counterparts have. */
  private visitProperties(node: SchemaNode, counterparts: readonly SchemaNode[]): void {
    const { properties = {} } = node;
    for (const [name, property] of Object.entries(properties)) {
      const oppositeProperties = counterparts.flatMap((other) => propertyOf(other, name) ?? []);
      this.visit(property, oppositeProperties);

      for (const flag of ACCESS_FLAGS) {
        const isOppositeFlagged = oppositeProperties.some((opposite) => hasFlag(opposite, flag));
        if (!isOppositeFlagged || hasFlag(property, flag)) continue;

        // The flag goes on a wrapper, since other properties may share the node itself. The
        // property may be wrapped already, for the other flag.
        const wrapped = properties[name] ?? property;
        properties[name] = { allOf: [wrapped], description: property.description, [flag]: true };
      }
    }
  }

  private addUndescribedNode(node: SchemaNode, counterparts: readonly SchemaNode[]): void {
    const excludedKeys = this.undescribedNodes.get(node) ?? new Set();
    for (const counterpart of counterparts) {
      for (const key of flaggedKeysOf(counterpart, this.excludingFlag)) excludedKeys.add(key);
    }
    this.undescribedNodes.set(node, excludedKeys);
  }
}

function canBeSameValue(node: SchemaNode, opposite: SchemaNode): boolean {
  return node.type === opposite.type && !haveDifferentTags(node, opposite);
}

/**
 * Whether two objects are different branches of a union, as `{ is: 'cat' }` and `{ is: 'dog' }`.
 */
function haveDifferentTags(first: SchemaNode, second: SchemaNode): boolean {
  return Object.keys(first.properties ?? {}).some((name) => {
    const firstTags = allowedValuesOf(propertyOf(first, name) ?? {});
    const secondTags = allowedValuesOf(propertyOf(second, name) ?? {});
    if (!firstTags || !secondTags) return false;
    return !firstTags.some((tag) => secondTags.includes(tag));
  });
}
