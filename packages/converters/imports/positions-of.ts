import { formatPath } from '#core';
import type { SourceTable } from './source';

/** The cells that a path leads to or into, or that make up the model at the path. */
export function positionsOf(path: string, { columnOrder, headings }: SourceTable): number[] {
  // A type that declares no columns, such as a map, has the headings as its keys.
  const isTyped = columnOrder.some(Boolean);

  return headings.flatMap((heading, position) => {
    const column = columnOrder[position];
    if (isTyped ? !column : heading === '') return [];

    const cellPath = column ? formatPath(column.path) : heading;
    const isAtFault = startsWithPath(path, cellPath) || startsWithPath(cellPath, path);
    return isAtFault ? [position] : [];
  });
}

/** `tags[0]` starts with `tags`, but `tagsOld` doesn't. */
function startsWithPath(path: string, prefix: string): boolean {
  return path.startsWith(prefix) && /^(?:$|[.[])/.test(path.slice(prefix.length));
}
