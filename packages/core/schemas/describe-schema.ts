import type { StandardSchemaV1 } from '@standard-schema/spec';
import { types } from 'node:util';
import type { Direction } from '../declarations/body-type';
import type { SchemaDescription } from '../descriptions/description';
import { flaggedKeys, hasFlag, OtherSide } from './access';
import { adapterFor } from './adapter-for';
import { Alternatives } from './alternatives';
import { loadJsonSchema, type Side } from './load-json-schema';
import { findMisfits } from './misfits';
import { nodesIn, type SchemaNode } from './schema-node';
import { SchemaShapes } from './schema-shapes';

export function isStandardSchema(ref: unknown): ref is StandardSchemaV1 {
  return (
    (typeof ref === 'object' || typeof ref === 'function') && ref !== null && '~standard' in ref
  );
}

/** A request has the shape of the schema's input, and a response that of its output. */
export function describeSchema(
  schema: StandardSchemaV1,
  direction: Direction,
): Omit<SchemaDescription, 'kind' | 'direction' | 'declared'> {
  const isRequest = direction === 'request';
  const { root, jsonSchema } = loadJsonSchema(schema, isRequest ? 'input' : 'output');
  const standard = schema['~standard'];
  if (types.isAsyncFunction(standard.validate))
    throw new Error(
      'the schema is asynchronous, but validation is synchronous; do that check in the handler',
    );

  const alternatives = new Alternatives();
  const others = rootsOf(schema, isRequest ? 'output' : 'input');
  const otherSide = new OtherSide(alternatives, isRequest ? 'readOnly' : 'writeOnly');
  otherSide.compare(root, others);
  const shapes = new SchemaShapes({
    direction,
    alternatives,
    undescribed: otherSide.undescribed,
    // A preprocessing step could rename an undeclared key to a read-only one.
    passesOtherKeys:
      adapterFor(standard.vendor).dropsUnknownKeys &&
      [root, ...others].every((node) => flaggedKeys(node, 'readOnly').size === 0),
  });
  const shape = shapes.describe([root]);
  const [readOnly, writeOnly] = (['readOnly', 'writeOnly'] as const).map((flag) =>
    [root, ...others].some((node) => hasFlag(node, flag)),
  );
  const warnings = isRequest
    ? requestWarnings(shapes, unguardedKeys(root, others, otherSide))
    : responseWarnings(shapes, writeOnly === true);
  const ignored = [...shapes.ignoredMetadata].join('; ');
  return {
    name: shape.name,
    schema,
    jsonSchema,
    shape,
    rootFlags: {
      nullable: shapes.isNullable([root]),
      readOnly: readOnly === true,
      writeOnly: writeOnly === true,
    },
    findMisfits: (input, max) => findMisfits(root, input, max),
    hasSecrets: writeOnly === true || flaggedKeys(root, 'writeOnly').size > 0,
    warnings: [
      ...warnings.map((message) => ({ about: shapes, message })),
      ...(ignored
        ? [{ about: schema, message: `some of the schema's metadata is ignored: ${ignored}.` }]
        : []),
    ],
  };
}

/** A schema that is only used in one direction need not be able to describe the other. */
function rootsOf(schema: StandardSchemaV1, side: Side): SchemaNode[] {
  try {
    return [loadJsonSchema(schema, side).root];
  } catch {
    return [];
  }
}

/** The keys that are read-only in the schema's output, but have no place in its input where they could be left out. */
function unguardedKeys(
  input: SchemaNode,
  outputs: readonly SchemaNode[],
  { undescribed }: OtherSide,
): string[] {
  const named = [...nodesIn(input)].flatMap(({ properties = {} }) => Object.keys(properties));
  const guarded = new Set([...named, ...[...undescribed.values()].flatMap((keys) => [...keys])]);
  return outputs
    .flatMap((output) => [...flaggedKeys(output, 'readOnly')])
    .filter((key) => !guarded.has(key));
}

function requestWarnings(
  { requiredReadOnly }: SchemaShapes,
  unguarded: readonly string[],
): string[] {
  const listed = (keys: Iterable<string>): string =>
    Array.from(keys, (key) => `"${key}"`).join(', ');
  const required = `the schema requires the readOnly ${listed(requiredReadOnly)}, so a client can set it. Make it optional, or omit it from the request's schema.`;
  const piped = `the readOnly ${listed(unguarded)} stands behind a pipe, so a client may be able to set it. Name it at the pipe's start too.`;
  if (requiredReadOnly.size > 0) return [required];
  return unguarded.length > 0 ? [piped] : [];
}

function responseWarnings(shapes: SchemaShapes, writeOnly: boolean): string[] {
  if (writeOnly)
    return [
      'the whole response is writeOnly, which only a field can be. Take the flag off, or declare another response.',
    ];
  const message =
    "a value in the response's schema, such as a transform's output, can't be described, so it is written with all its keys. " +
    'Pipe it into a schema that names them, or declare the response with a schema of its own.';
  return shapes.hasUndescribed ? [message] : [];
}
