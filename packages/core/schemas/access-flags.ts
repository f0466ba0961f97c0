// Finds where a JSON Schema says `readOnly` or `writeOnly`.
import type { Direction } from '../declarations/body-type';
import {
  elementsOf,
  isRecordNode,
  nodesIn,
  propertyOf,
  subschemasOf,
  type SchemaNode,
} from './schema-node';

export const ACCESS_FLAGS = ['readOnly', 'writeOnly'] as const;

export type AccessFlag = (typeof ACCESS_FLAGS)[number];

/** The flag that leaves a field out of a request, or out of a response. */
export function excludingFlagOf(direction: Direction): AccessFlag {
  return direction === 'request' ? 'readOnly' : 'writeOnly';
}

/**
 * Whether a node has a flag. A node that doesn't state the flag itself inherits it from what it
 * wraps or refers to, from any branch of its union, and from its items or its record's values. So
 * if `secret` is write-only, so are `secret.nullable()` and `z.array(secret)`.
 */
export function hasFlag(
  node: SchemaNode,
  flag: AccessFlag,
  visited = new Set<SchemaNode>(),
): boolean {
  if (visited.has(node)) return false;
  visited.add(node);

  // An object with declared properties doesn't inherit from the type of its additional ones.
  const hasDeclaredProperties = node.type === 'object' && !isRecordNode(node);
  const elements = hasDeclaredProperties ? [] : elementsOf(node);
  const innerNodes = [...subschemasOf(node), ...elements];
  return node[flag] ?? innerNodes.some((inner) => hasFlag(inner, flag, visited));
}

/** The names of the properties that have a flag, at any depth. */
export function flaggedKeysOf(root: SchemaNode, flag: AccessFlag): Set<string> {
  const keys = new Set<string>();
  for (const node of nodesIn(root)) {
    for (const name of Object.keys(node.properties ?? {})) {
      const property = propertyOf(node, name);
      if (property && hasFlag(property, flag)) keys.add(name);
    }
  }
  return keys;
}
