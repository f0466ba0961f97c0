// Pre-validation of a large input. A schema library can't be told to stop at its hundredth issue,
// so `kinds/schema.ts` uses these paths to show it only the start of an input that is sure to fail.
import { types } from 'node:util';
import { getOwn, isObject, type Dictionary } from '#internal';
import { boundsTestOf } from './bounds';
import {
  ACCEPTS,
  allowedValuesOf,
  isNode,
  NATIVE_TYPE,
  propertyOf,
  type SchemaNode,
} from './schema-node';

type Path = (string | number)[];
type ValueTest = (value: unknown) => boolean;

/**
 * How many levels of a value are compared with each branch of a union. Without a limit, a
 * recursive union would take exponential time.
 */
const MAX_UNION_DEPTH = 4;

const NO_KEYS: readonly string[] = [];
const testsByNode = new WeakMap<SchemaNode, ValueTest>();

/**
 * The paths of the first `max` values that a schema is sure to refuse, going by its JSON Schema.
 * In doubt a value passes. None of the app's code is run, such as a `refine` or a `transform`.
 */
export function findInvalidPaths(
  root: SchemaNode,
  input: unknown,
  max: number,
  maxDepth = Infinity,
): Path[] {
  const invalidPaths: Path[] = [];
  const path: Path = [];

  function visit(node: SchemaNode | boolean | undefined, value: unknown): void {
    if (node === false) invalidPaths.push([...path]);
    if (!isNode(node)) return;

    // A node with a test of its own, such as that of `catch`, is judged by that test alone.
    if (node[ACCEPTS]) {
      if (!mayAccept(node, value)) invalidPaths.push([...path]);
      return;
    }

    const branches = candidateBranchesOf(node, value);
    if (!mayAccept(node, value) || hasTooFewItems(node, value) || failsUnion(branches, value)) {
      invalidPaths.push([...path]);
      return;
    }

    if (node.allOf) for (const part of node.allOf) visit(part, value);
    if (branches?.length === 1) visit(branches[0], value);
    const hasChildren = isObject(value) && !node[NATIVE_TYPE];
    if (hasChildren && path.length < maxDepth) visitChildren(node, value);
  }

  function hasTooFewItems({ minItems = 0 }: SchemaNode, value: unknown): boolean {
    // A collector checks a list in slices, so the length at the root means nothing.
    const isRoot = path.length === 0;
    return !isRoot && Array.isArray(value) && value.length < minItems;
  }

  /** A single candidate is left to `visit`, which finds the exact paths inside it. */
  function failsUnion(branches: SchemaNode[] | undefined, value: unknown): boolean {
    if (!branches || branches.length === 1) return false;
    const depth = Math.min(maxDepth - path.length, MAX_UNION_DEPTH);
    return branches.every((branch) => findInvalidPaths(branch, value, 1, depth).length > 0);
  }

  function visitChildren(node: SchemaNode, value: object): void {
    if (Array.isArray(value)) {
      for (let index = 0; index < value.length && invalidPaths.length < max; index++) {
        visitChild(node, index, value[index]);
      }
      return;
    }

    for (const key of Object.keys(value)) visitChild(node, key, (value as Dictionary)[key]);
    for (const key of node.required ?? NO_KEYS) {
      if (!Object.hasOwn(value, key)) visitChild(node, key, undefined);
    }
  }

  function visitChild(parent: SchemaNode, key: string | number, value: unknown): void {
    if (invalidPaths.length >= max) return;
    path.push(key);
    visit(childNodeOf(parent, key), value);
    path.pop();
  }

  visit(root, input);
  return invalidPaths;
}

function childNodeOf(node: SchemaNode, key: string | number): SchemaNode | boolean | undefined {
  if (typeof key === 'number') return node.prefixItems?.[key] ?? node.items;

  const property = propertyOf(node, key);
  if (property) return property;
  // A key that matches a pattern is no additional property, and patterns aren't tried here.
  return node.patternProperties ? undefined : node.additionalProperties;
}

/** The branches of a union that may accept the value. Undefined for a node that is no union. */
function candidateBranchesOf(node: SchemaNode, value: unknown): SchemaNode[] | undefined {
  const union = node.anyOf ?? node.oneOf;
  if (!union) return undefined;

  const candidates = union.filter((branch) => !isNode(branch) || mayAccept(branch, value));
  if (candidates.length < 2 || !isObject(value)) return candidates;
  return candidates.filter((branch) => mayAcceptRequiredProperties(branch, value));
}

/** Chooses among a union's objects, usually by a tag such as `kind: 'cat'`. */
function mayAcceptRequiredProperties(branch: SchemaNode, value: object): boolean {
  if (isNode(branch) && ACCEPTS in branch) return true;

  for (const part of [branch, ...(branch.allOf ?? [])]) {
    for (const key of part.required ?? []) {
      if (!mayAccept(propertyOf(part, key) ?? {}, getOwn(value, key))) return false;
    }
  }
  return true;
}

/** Tests a value against one node, without a look at the value's properties or items. */
function mayAccept(node: SchemaNode, value: unknown): boolean {
  let test = testsByNode.get(node);
  if (!test) {
    test = createTest(node);
    testsByNode.set(node, test);
  }
  return test(value);
}

function createTest(node: SchemaNode): ValueTest {
  const hasType = typeTestOf(node);
  const allowedValues = allowedValuesOf(node);
  const isWithinBounds = boundsTestOf(node);
  const matchesKeywords: ValueTest = (value) =>
    hasType(value) && allowedValues?.includes(value) !== false && isWithinBounds(value);

  const accepts = node[ACCEPTS];
  return accepts ? (value): boolean => accepts(value, matchesKeywords) : matchesKeywords;
}

function typeTestOf({ type, [NATIVE_TYPE]: nativeType }: SchemaNode): ValueTest {
  if (nativeType === 'date') return (value) => value instanceof Date || types.isDate(value);
  if (nativeType === 'bigint') return (value) => typeof value === 'bigint';
  if (nativeType || type === undefined) return () => true;

  const names = [type].flat();
  const allowsIntegers = names.includes('integer');
  return (value) =>
    names.includes(jsonTypeOf(value)) || (allowsIntegers && Number.isInteger(value));
}

function jsonTypeOf(value: unknown): string {
  if (value === null) return 'null';
  return Array.isArray(value) ? 'array' : typeof value;
}
