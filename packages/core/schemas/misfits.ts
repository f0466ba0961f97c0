import { types } from 'node:util';
import { getOwn, isObject } from '#internal';
import { allowedBy } from './alternatives';
import { boundsOf } from './bounds';
import { ACCEPTS, isNode, NATIVE, propertyOf, type SchemaNode } from './schema-node';

type Path = (string | number)[];

/** How many levels tell a union's branches apart. Without a bound, a recursive union would take exponential time. */
const UNION_DEPTH = 4;

/** The paths of the first `max` values that a schema is sure to refuse, going by its JSON Schema. It runs no user's code. */
export function findMisfits(
  root: SchemaNode,
  input: unknown,
  max: number,
  maxDepth = Infinity,
): Path[] {
  const misfits: Path[] = [];
  const path: Path = [];

  function visit(node: SchemaNode | boolean | undefined, value: unknown): void {
    if (node === false) misfits.push([...path]);
    if (!isNode(node)) return;
    const branches = node[ACCEPTS] ? undefined : branchesFor(node, value);
    if (!mayAccept(node, value) || isTooShort(node, value) || fitsNone(branches, value))
      misfits.push([...path]);
    else if (!node[ACCEPTS]) {
      for (const part of node.allOf ?? []) visit(part, value);
      if (branches?.length === 1) visit(branches[0], value);
      if (isObject(value) && !node[NATIVE] && path.length < maxDepth) visitParts(node, value);
    }
  }

  /** A list at the root may still be arriving. */
  function isTooShort({ minItems = 0, [ACCEPTS]: accepts }: SchemaNode, value: unknown): boolean {
    return Array.isArray(value) && value.length < minItems && path.length > 0 && !accepts;
  }

  function fitsNone(branches: SchemaNode[] | undefined, value: unknown): boolean {
    const depth = Math.min(maxDepth - path.length, UNION_DEPTH);
    return (
      branches?.length !== 1 &&
      branches?.every((branch) => findMisfits(branch, value, 1, depth).length > 0) === true
    );
  }

  function visitParts(node: SchemaNode, value: object): void {
    const keys = Array.isArray(value)
      ? value.keys()
      : new Set([...Object.keys(value), ...(node.required ?? [])]);
    for (const key of keys) {
      if (misfits.length >= max) return;
      path.push(key);
      visit(partOf(node, key), getOwn(value, key));
      path.pop();
    }
  }

  visit(root, input);
  return misfits;
}

function partOf(node: SchemaNode, key: string | number): SchemaNode | boolean | undefined {
  if (typeof key === 'number') return node.prefixItems?.[key] ?? node.items;
  return propertyOf(node, key) ?? (node.patternProperties ? undefined : node.additionalProperties);
}

/** A union's branches that may accept the value. Where several have its type, their properties tell them apart. */
function branchesFor({ anyOf, oneOf }: SchemaNode, value: unknown): SchemaNode[] | undefined {
  const ofType = (anyOf ?? oneOf)?.filter((branch) => !isNode(branch) || mayAccept(branch, value));
  if (!ofType || ofType.length < 2 || !isObject(value)) return ofType;
  const hasProperties = (node: SchemaNode): boolean =>
    ACCEPTS in Object(node) ||
    [node, ...(node.allOf ?? [])].every((part) =>
      (part.required ?? []).every((key) =>
        mayAccept(propertyOf(part, key) ?? {}, getOwn(value, key)),
      ),
    );
  return ofType.filter(hasProperties);
}

const bounds = new WeakMap<SchemaNode, (value: unknown) => boolean>();

/** By the node's own keywords, without a look at the value's parts. */
function mayAccept(node: SchemaNode, value: unknown): boolean {
  if (!bounds.has(node)) bounds.set(node, boundsOf(node));
  const isAsStated = (each: unknown): boolean =>
    hasType(node, each) &&
    allowedBy(node)?.includes(each) !== false &&
    bounds.get(node)?.(each) === true;
  return node[ACCEPTS]?.(value, isAsStated) ?? isAsStated(value);
}

function hasType({ type, [NATIVE]: native }: SchemaNode, value: unknown): boolean {
  if (native === 'date') return types.isDate(value);
  if (native === 'bigint') return typeof value === 'bigint';
  if (native || type === undefined) return true;
  const found = value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value;
  return type.includes(found) || (type.includes('integer') && Number.isInteger(value));
}
