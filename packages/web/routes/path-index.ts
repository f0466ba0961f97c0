import type { RoutePath } from './route-path';

/** A segment that a client sends in only one way. Others may be sent percent-encoded, or not. */
const PLAIN_SEGMENT = /^[\w.~-]+$/;

/** A node of a trie whose edges are path segments. */
interface TrieNode<T> {
  /** The children for plain segments, by the segment in lower case. */
  readonly literalChildren: Map<string, TrieNode<T>>;
  /** The child for all other segments, such as `{id}`. Any segment of a request leads to it. */
  variableChild?: TrieNode<T>;
  /** The entries whose path ends at this node, or goes on from it with a wildcard. */
  readonly entries: T[];
}

/**
 * Narrows routes down by the segments of a request's path. Express does the real matching, so the
 * candidates may include routes that don't match.
 */
export class PathIndex<T extends { readonly path: RoutePath }> {
  private readonly root = createNode<T>();

  constructor(entries: readonly T[]) {
    for (const entry of entries) this.add(entry);
  }

  candidatesFor(requestPath: string): T[] {
    const candidates = [...this.root.entries];

    let nodes = [this.root];
    for (const segment of requestPath.toLowerCase().split('/').slice(1)) {
      const children: TrieNode<T>[] = [];
      for (const { literalChildren, variableChild } of nodes) {
        const literalChild = literalChildren.get(segment);
        if (literalChild) children.push(literalChild);
        if (variableChild) children.push(variableChild);
      }

      for (const { entries } of children) candidates.push(...entries);
      nodes = children;
    }
    return candidates;
  }

  private add(entry: T): void {
    let node = this.root;
    for (const segment of entry.path.shape.split('/').filter(Boolean)) {
      if (segment.includes('{*}')) break;
      node = getOrCreateChild(node, segment);
    }
    node.entries.push(entry);
  }
}

function createNode<T>(): TrieNode<T> {
  return { literalChildren: new Map(), entries: [] };
}

function getOrCreateChild<T>(node: TrieNode<T>, segment: string): TrieNode<T> {
  if (!PLAIN_SEGMENT.test(segment)) {
    node.variableChild ??= createNode();
    return node.variableChild;
  }

  const child = node.literalChildren.get(segment) ?? createNode();
  node.literalChildren.set(segment, child);
  return child;
}
