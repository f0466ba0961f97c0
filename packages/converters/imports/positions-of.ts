import { formatPath } from '#core';
import type { SourceTable } from './source';

/** By position, the path of each cell's value. Undefined for a cell that isn't read. */
const cellPathsByTable = new WeakMap<SourceTable, readonly (string | undefined)[]>();

/** The cells that a path leads to or into, or that make up the model at the path. */
export function positionsOf(path: string, table: SourceTable): number[] {
  const cellPaths = cellPathsByTable.get(table) ?? cellPathsOf(table);
  cellPathsByTable.set(table, cellPaths);

  const positions: number[] = [];
  for (const [position, cellPath] of cellPaths.entries()) {
    if (cellPath === undefined) continue;
    if (startsWithPath(path, cellPath) || startsWithPath(cellPath, path)) positions.push(position);
  }
  return positions;
}

/** A type that declares no columns, such as a map, has the headings as its keys. */
function cellPathsOf({ columnOrder, headings }: SourceTable): (string | undefined)[] {
  const isTyped = columnOrder.some(Boolean);
  if (!isTyped) return headings.map((heading) => heading || undefined);
  return columnOrder.map((column) => column && formatPath(column.path));
}

/** `tags[0]` starts with `tags`, but `tagsOld` doesn't. */
function startsWithPath(path: string, prefix: string): boolean {
  const next = path[prefix.length];
  return path.startsWith(prefix) && (next === undefined || next === '.' || next === '[');
}
