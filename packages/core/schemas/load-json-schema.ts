import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import { adapterFor } from './adapter-for';
import { Placeholders } from './adapter';
import { ACCEPTS, ANYTHING, INNER, isNode, NATIVE, nodesIn, type SchemaNode } from './schema-node';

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
  const kept = new Placeholders();
  const json = JSON.stringify(ask(schema, side, kept), (_, value: unknown) => kept.replace(value));
  const root = JSON.parse(json, (_, value: unknown) => kept.restore(value)) as SchemaNode;
  const result = { root, jsonSchema: forOthers(json) };
  loaded.set(schema, result);

  const pending = nodesIn(root);
  for (const node of pending) {
    dropForeignMetadata(node);
    if (node.$ref !== undefined) {
      const target = follow(root, node.$ref);
      for (const each of nodesIn(target)) pending.add(each);
      node.allOf = [target, ...(node.allOf ?? [])];
      delete node.$ref;
    }
    const values = node[INNER];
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

function ask(schema: StandardSchemaV1, side: Side, kept: Placeholders): unknown {
  const { vendor, jsonSchema } = schema['~standard'] as StandardSchemaV1.Props &
    Partial<StandardJSONSchemaV1.Props>;
  const adapter = adapterFor(vendor);
  if (!jsonSchema) {
    throw new Error(
      `this ${vendor} schema offers no JSON Schema (Standard JSON Schema), so its fields are unknown; ${adapter.remedy}`,
    );
  }
  try {
    return adapter.describe(
      (libraryOptions) => jsonSchema[side]({ target: 'draft-2020-12', libraryOptions }),
      kept,
    );
  } catch (error) {
    const reason = String((error as Error).message).replace(/\.$/, '');
    throw new Error(
      `this ${vendor} schema can't describe its ${side} (${reason}); replace that part with one that JSON can hold`,
      { cause: error },
    );
  }
}

/** Without what only we read. */
function forOthers(json: string): Record<string, unknown> {
  const root = JSON.parse(json, (key, value: unknown) =>
    key === ACCEPTS ? undefined : value,
  ) as SchemaNode & {
    $defs?: Record<string, SchemaNode>;
  };
  for (const node of [root, ...Object.values(root.$defs ?? {})].flatMap((each) => [
    ...nodesIn(each),
  ])) {
    for (const key of [NATIVE, INNER, 'text', 'table'] as const) delete node[key];
    dropForeignMetadata(node);
  }
  return root as Record<string, unknown>;
}

/** Our options are objects. Anything else under their names is the app's own. */
function dropForeignMetadata(node: SchemaNode): void {
  for (const key of ['text', 'table', 'xml'] as const)
    if (!isNode(node[key]) || Array.isArray(node[key])) delete node[key];
}

function follow(root: SchemaNode, pointer: string): SchemaNode {
  const steps = pointer
    .split('/')
    .slice(1)
    .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
  const found = steps.reduce<unknown>(
    (node, step) => (node as Record<string, unknown> | undefined)?.[step],
    root,
  );
  return isNode(found) ? found : ANYTHING;
}
