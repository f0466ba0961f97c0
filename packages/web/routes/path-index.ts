import type { RoutePath } from './route-path';

interface Node<T> {
  readonly literals: Map<string, Node<T>>;
  /** For a segment that has a variable. */
  variable?: Node<T>;
  /** Those that may match a path which leads here: they end here, or go on with a wildcard. */
  readonly entries: T[];
}

/** Narrows routes down by a path's segments. It leaves matching to Express, and so may give more than do match. */
export class PathIndex<T extends { readonly path: RoutePath }> {
  private readonly root: Node<T> = { literals: new Map(), entries: [] };

  constructor(entries: readonly T[]) {
    for (const entry of entries) this.nodeFor(entry.path).entries.push(entry);
  }

  candidates(path: string): T[] {
    const found = [...this.root.entries];
    let nodes = [this.root];
    for (const segment of path.toLowerCase().split('/').slice(1)) {
      const next: Node<T>[] = [];
      for (const { literals, variable } of nodes) {
        const literal = literals.get(segment);
        if (literal) next.push(literal);
        if (variable) next.push(variable);
      }
      for (const { entries } of (nodes = next)) found.push(...entries);
    }
    return found;
  }

  private nodeFor({ shape }: RoutePath): Node<T> {
    let node = this.root;
    for (const segment of shape.split('/').filter(Boolean)) {
      if (segment.includes('{*}')) break;
      const fresh: Node<T> = { literals: new Map(), entries: [] };
      // Anything but plain ASCII may be sent in more than one way.
      const isLiteral = /^[\w.~-]+$/.test(segment);
      if (isLiteral && !node.literals.has(segment)) node.literals.set(segment, fresh);
      node = isLiteral ? (node.literals.get(segment) as Node<T>) : (node.variable ??= fresh);
    }
    return node;
  }
}
