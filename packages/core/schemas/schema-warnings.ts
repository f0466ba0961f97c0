// The start-up warnings about a schema. docs/schemas.md lists them with their remedies.
import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Warning } from '../descriptions/description';
import { flaggedKeysOf } from './access-flags';
import type { UndescribedNodes } from './opposite-side';
import { nodesIn, type SchemaNode } from './schema-node';
import type { Findings } from './shape-context';

/** Warns where a client could set a read-only key. */
export function requestWarningsOf(
  findings: Findings,
  input: SchemaNode,
  output: SchemaNode | undefined,
  undescribedNodes: UndescribedNodes,
): Warning[] {
  if (findings.requiredReadOnlyKeys.size > 0) {
    const message =
      `the schema requires the readOnly ${quoteKeys(findings.requiredReadOnlyKeys)}, so a ` +
      "client can set it. Make it optional, or omit it from the request's schema.";
    return [{ about: findings, message }];
  }

  const unprotectedKeys = output ? unprotectedKeysOf(input, output, undescribedNodes) : [];
  if (unprotectedKeys.length > 0) {
    const message =
      `the readOnly ${quoteKeys(unprotectedKeys)} stands behind a pipe, so a client may be ` +
      "able to set it. Name it at the pipe's start too.";
    return [{ about: findings, message }];
  }
  return [];
}

/** Warns where a response could let a secret out. */
export function responseWarningsOf(findings: Findings, isRootWriteOnly: boolean): Warning[] {
  if (isRootWriteOnly) {
    const message =
      'the whole response is writeOnly, which only a field can be. ' +
      'Take the flag off, or declare another response.';
    return [{ about: findings, message }];
  }

  if (findings.hasUndescribedValue) {
    const message =
      "a value in the response's schema, such as a transform's output, can't be described, so " +
      'it is written with all its keys. Pipe it into a schema that names them, or declare the ' +
      'response with a schema of its own.';
    return [{ about: findings, message }];
  }
  return [];
}

/** Warns of `text`, `table` or `xml` metadata that is no valid option, once for both directions. */
export function metadataWarningsOf(findings: Findings, schema: StandardSchemaV1): Warning[] {
  const reasons = [...findings.metadataErrors].join('; ');
  if (!reasons) return [];
  return [{ about: schema, message: `some of the schema's metadata is ignored: ${reasons}.` }];
}

/**
 * The keys that are read-only in a schema's output, but that can't be taken out of a request
 * because its input has no place for them. An example is a string that is parsed into an object.
 */
function unprotectedKeysOf(
  input: SchemaNode,
  output: SchemaNode,
  undescribedNodes: UndescribedNodes,
): string[] {
  const declaredKeys = [...nodesIn(input)].flatMap((node) => Object.keys(node.properties ?? {}));
  const excludedKeys = [...undescribedNodes.values()].flatMap((keys) => [...keys]);
  const protectedKeys = new Set([...declaredKeys, ...excludedKeys]);
  return [...flaggedKeysOf(output, 'readOnly')].filter((key) => !protectedKeys.has(key));
}

function quoteKeys(keys: Iterable<string>): string {
  return Array.from(keys, (key) => `"${key}"`).join(', ');
}
