// The way in for a Standard Schema, such as one of zod. The schema does its own validating, but a
// converter has to know its fields and their types: in CSV, `7` may be a number or a string. Those
// are read from the JSON Schema that the library offers.
//
// A schema has two sides: its input, and its output after defaults and transforms. The `shape` of
// a schema is the `Description` that is built from one side's JSON Schema.
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { types } from 'node:util';
import { isObject } from '#internal';
import type { Direction } from '../declarations/body-type';
import type { SchemaDescription } from '../descriptions/description';
import { excludingFlagOf, flaggedKeysOf, hasFlag } from './access-flags';
import { adapterFor } from './adapter-for';
import { Alternatives } from './alternatives';
import { findInvalidPaths } from './find-invalid-paths';
import { loadJsonSchema, type Side } from './load-json-schema';
import { copyFlagsFromOppositeSide } from './opposite-side';
import type { SchemaNode } from './schema-node';
import { metadataWarningsOf, requestWarningsOf, responseWarningsOf } from './schema-warnings';
import { ShapeBuilder } from './shape-builder';

export function isStandardSchema(ref: unknown): ref is StandardSchemaV1 {
  // An arktype schema is a function.
  return (isObject(ref) || typeof ref === 'function') && '~standard' in ref;
}

/** Describes a schema's input for a request, and its output for a response. */
export function describeSchema(
  schema: StandardSchemaV1,
  direction: Direction,
): Omit<SchemaDescription, 'kind' | 'direction' | 'declared'> {
  const isRequest = direction === 'request';
  const { root, jsonSchema } = loadJsonSchema(schema, isRequest ? 'input' : 'output');
  requireSynchronous(schema);

  const oppositeRoot = tryLoadRoot(schema, isRequest ? 'output' : 'input');
  const roots = oppositeRoot ? [root, oppositeRoot] : [root];
  const alternatives = new Alternatives();
  const excludingFlag = excludingFlagOf(direction);
  const undescribedNodes = copyFlagsFromOppositeSide(
    root,
    oppositeRoot,
    excludingFlag,
    alternatives,
  );

  const passesUnknownKeys = canPassUnknownKeys(schema, roots);
  const builder = new ShapeBuilder(direction, alternatives, undescribedNodes, passesUnknownKeys);
  const shape = builder.describe([root]);

  const readOnly = roots.some((node) => hasFlag(node, 'readOnly'));
  const writeOnly = roots.some((node) => hasFlag(node, 'writeOnly'));
  const accessWarnings = isRequest
    ? requestWarningsOf(builder.findings, root, oppositeRoot, undescribedNodes)
    : responseWarningsOf(builder.findings, writeOnly);

  return {
    name: shape.name,
    schema,
    jsonSchema,
    shape,
    rootFlags: { nullable: alternatives.allowsNull([root]), readOnly, writeOnly },
    findInvalidPaths: (input, max) => findInvalidPaths(root, input, max),
    hasSecrets: writeOnly || flaggedKeysOf(root, 'writeOnly').size > 0,
    warnings: [...accessWarnings, ...metadataWarningsOf(builder.findings, schema)],
  };
}

function requireSynchronous(schema: StandardSchemaV1): void {
  if (types.isAsyncFunction(schema['~standard'].validate)) {
    throw new Error(
      'the schema is asynchronous, but validation is synchronous; do that check in the handler',
    );
  }
}

/** A schema that is used in one direction only need not be able to describe its opposite side. */
function tryLoadRoot(schema: StandardSchemaV1, side: Side): SchemaNode | undefined {
  try {
    return loadJsonSchema(schema, side).root;
  } catch {
    return undefined;
  }
}

/**
 * Whether the schema may be given the keys that it doesn't declare, which `z.preprocess` may need.
 * It may not if it has a read-only key: a preprocessing step could rename another key to that one.
 */
function canPassUnknownKeys(schema: StandardSchemaV1, roots: readonly SchemaNode[]): boolean {
  const { dropsUnknownKeys } = adapterFor(schema['~standard'].vendor);
  return dropsUnknownKeys && roots.every((root) => flaggedKeysOf(root, 'readOnly').size === 0);
}
