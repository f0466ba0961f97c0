import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Spelling, TableOptions } from '../declarations/spelling';
import type { XmlFieldOptions } from '../declarations/xml-options';

/** The JSON Schema keywords that decide a value's shape. The schema itself checks the rest. */
export interface SchemaNode {
  $ref?: string;
  type?: string | string[];
  title?: string;
  description?: string;
  format?: string;
  pattern?: string;
  minimum?: number;
  maximum?: number;
  exclusiveMinimum?: number;
  exclusiveMaximum?: number;
  minLength?: number;
  maxLength?: number;
  minItems?: number;
  propertyNames?: SchemaNode;
  const?: unknown;
  enum?: unknown[];
  not?: SchemaNode;
  anyOf?: SchemaNode[];
  oneOf?: SchemaNode[];
  allOf?: SchemaNode[];
  items?: SchemaNode | boolean;
  prefixItems?: SchemaNode[];
  properties?: Record<string, SchemaNode>;
  patternProperties?: Record<string, SchemaNode>;
  required?: string[];
  additionalProperties?: SchemaNode | boolean;
  readOnly?: boolean;
  writeOnly?: boolean;
  text?: Spelling;
  table?: TableOptions;
  xml?: XmlFieldOptions;
  [NATIVE]?: Native;
  /** For a `map` or a `set`, the schema of its values, which the library leaves out. */
  [INNER]?: StandardSchemaV1;
  /** Where its keywords don't tell what a schema accepts, as when it coerces or trims. `isAsStated` tests a value by those. */
  [ACCEPTS]?: (value: unknown, isAsStated: (value: unknown) => boolean) => boolean;
}

/** What an adapter notes on a node that JSON Schema has no word for. `opaque` is a value that can't be described at all. */
export type Native = 'date' | 'bigint' | 'undefined' | 'map' | 'set' | 'opaque';

export const NATIVE = 'x-native';
export const INNER = 'x-native-inner';
export const ACCEPTS = 'x-native-accepts';

/** A Date and a BigInt travel as text, like our own. */
export function nativeNode(native: Native): SchemaNode {
  if (native === 'date') return { type: 'string', format: 'date-time', [NATIVE]: native };
  return native === 'bigint'
    ? { type: 'string', pattern: '^-?\\d+$', [NATIVE]: native }
    : { [NATIVE]: native };
}

/** An object with free keys. */
export function isRecordNode({ type, properties, additionalProperties }: SchemaNode): boolean {
  return (
    type === 'object' &&
    (!properties || (Object.keys(properties).length === 0 && Boolean(additionalProperties)))
  );
}

/** The nodes that stand for the same value as this one: its wrappers' insides, and its branches. */
export function layersOf({ anyOf = [], oneOf = [], allOf = [] }: SchemaNode): SchemaNode[] {
  return [...anyOf, ...oneOf, ...allOf].filter(isNode);
}

/** The nodes of a list's items or of a record's values. */
export function elementsOf({
  items,
  additionalProperties,
  patternProperties = {},
}: SchemaNode): SchemaNode[] {
  return [items, additionalProperties, ...Object.values(patternProperties)].filter(isNode);
}

export function propertyOf({ properties = {} }: SchemaNode, name: string): SchemaNode | undefined {
  if (!Object.hasOwn(properties, name)) return undefined;
  return isNode(properties[name]) ? properties[name] : ANYTHING;
}

/** A node and all that stand in it, each once. */
export function nodesIn(root: SchemaNode): Set<SchemaNode> {
  const nodes = new Set([root]);
  for (const node of nodes) {
    const { prefixItems = [], properties = {} } = node;
    for (const part of [
      ...layersOf(node),
      ...elementsOf(node),
      ...prefixItems,
      ...Object.values(properties),
    ]) {
      if (isNode(part)) nodes.add(part);
    }
  }
  return nodes;
}

/** Metadata holds through a node's wrappers and references. The outermost counts. */
export function metadataOf<Key extends keyof SchemaNode>(
  nodes: readonly SchemaNode[],
  key: Key,
): SchemaNode[Key] {
  const layers = new Set(nodes);
  for (const node of layers) {
    if (node[key] !== undefined) return node[key];
    for (const layer of layersOf(node)) layers.add(layer);
  }
  return undefined;
}

export const ANYTHING: SchemaNode = Object.freeze({});

/** A schema may also be `true` or `false`. */
export function isNode(value: unknown): value is SchemaNode {
  return typeof value === 'object' && value !== null;
}
