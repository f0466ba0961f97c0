import type { Scalar } from '../descriptions/description';
import { isRecordNode, NATIVE_TYPE, type SchemaNode } from './schema-node';

/** What one branch of a JSON Schema is described as. `undefined` is the kind of `z.undefined()`. */
export type BranchKind = Scalar | 'list' | 'tuple' | 'model' | 'map' | 'untyped' | 'undefined';

const KINDS_BY_TYPE: Record<string, BranchKind | undefined> = {
  // JSON Schema's types.
  string: 'string',
  number: 'number',
  integer: 'number',
  boolean: 'boolean',
  array: 'list',
  object: 'model',
  // Native types.
  date: 'date',
  bigint: 'bigint',
  undefined: 'undefined',
};

export function branchKindOf(branch: SchemaNode): BranchKind {
  if (isRecordNode(branch)) return 'map';
  if (branch.prefixItems) return 'tuple';

  // The native type comes first, since a Date's node also has the type `string`.
  const nativeKind = KINDS_BY_TYPE[branch[NATIVE_TYPE] ?? ''];
  const jsonKind = KINDS_BY_TYPE[branch.type?.toString() ?? ''];
  return nativeKind ?? jsonKind ?? 'untyped';
}
