import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import { adapterFor } from './adapter-for';
import { ANYTHING, INNER, isNode, NATIVE, nodesIn, type SchemaNode } from './schema-node';

export type Side = 'input' | 'output';

export interface LoadedSchema {
  /** As the library gave it, for others to read. */
  readonly jsonSchema: Record<string, unknown>;
  /** A copy in which each reference stands, resolved, in its node's `allOf`. */
  readonly root: SchemaNode;
}

/** Asks a schema for the JSON Schema of its input or its output. Throws, with the remedy, if it has none. */
export function loadJsonSchema(
  schema: StandardSchemaV1,
  side: Side,
  loaded = new Map<object, LoadedSchema>(),
): LoadedSchema {
  const known = loaded.get(schema);
  if (known) return known;
  const inner: StandardSchemaV1[] = [];
  const text = JSON.stringify(
    ask(schema, side, (each) => inner.push(each) - 1),
    withoutBigInts,
  );
  const root = JSON.parse(text) as SchemaNode;
  const result = { root, jsonSchema: JSON.parse(text, withoutNotes) as Record<string, unknown> };
  loaded.set(schema, result);

  const pending = nodesIn(root);
  for (const node of pending) {
    if (node.$ref !== undefined) {
      const target = follow(root, node.$ref);
      for (const each of nodesIn(target)) pending.add(each);
      node.allOf = [target, ...(node.allOf ?? [])];
      delete node.$ref;
    }
    const values = inner[node[INNER] ?? -1];
    if (values) {
      const { root: element } = loadJsonSchema(values, side, loaded);
      Object.assign(
        node,
        node[NATIVE] === 'map'
          ? { type: 'object', additionalProperties: element }
          : { type: 'array', prefixItems: [], items: element },
      );
      node[INNER] = undefined;
    }
  }
  return result;
}

function ask(schema: StandardSchemaV1, side: Side, handOver: (inner: StandardSchemaV1) => number): unknown {
  const { vendor, jsonSchema } = schema['~standard'] as StandardSchemaV1.Props & Partial<StandardJSONSchemaV1.Props>;
  const adapter = adapterFor(vendor);
  if (!jsonSchema) {
    throw new Error(
      `this ${vendor} schema offers no JSON Schema (Standard JSON Schema), so its fields are unknown; ${adapter.remedy}`,
    );
  }
  try {
    return adapter.describe(
      (libraryOptions) => jsonSchema[side]({ target: 'draft-2020-12', libraryOptions }),
      handOver,
    );
  } catch (error) {
    const reason = String((error as Error).message).replace(/\.$/, '');
    throw new Error(
      `this ${vendor} schema can't describe its ${side} (${reason}); replace that part with one that JSON can hold`,
      { cause: error },
    );
  }
}

/** A default or a bound may be one. */
function withoutBigInts(_key: string, value: unknown): unknown {
  return typeof value === 'bigint' ? value.toString() : value;
}

function withoutNotes(key: string, value: unknown): unknown {
  return key === NATIVE || key === INNER ? undefined : value;
}

function follow(root: SchemaNode, pointer: string): SchemaNode {
  const steps = pointer
    .split('/')
    .slice(1)
    .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
  const found = steps.reduce<unknown>((node, step) => (node as Record<string, unknown> | undefined)?.[step], root);
  return isNode(found) ? found : ANYTHING;
}
