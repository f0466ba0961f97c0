import { nativeNode, type SchemaNode } from './schema-node';
import type { Adapter } from './adapter';

const OPAQUE = nativeNode('opaque');

/** By the type of a schema. */
const SCHEMAS: Record<string, SchemaNode | undefined> = {
  date: nativeNode('date'),
  bigint: nativeNode('bigint'),
  undefined: nativeNode('undefined'),
  void: nativeNode('undefined'),
  loose_object: { additionalProperties: {} },
  loose_tuple: { items: {} },
  custom: OPAQUE,
  instance: OPAQUE,
};

/** What an action that changes a value's type makes of it. valibot itself goes on describing the value before it. */
const OUTPUTS: Record<string, SchemaNode | undefined> = {
  to_number: { type: 'number' },
  to_boolean: { type: 'boolean' },
  parse_boolean: { type: 'boolean' },
  to_string: { type: 'string' },
  stringify_json: { type: 'string' },
  to_date: nativeNode('date'),
  to_bigint: nativeNode('bigint'),
  transform: OPAQUE,
  raw_transform: OPAQUE,
  parse_json: OPAQUE,
  map_items: OPAQUE,
  find_item: OPAQUE,
  reduce_items: OPAQUE,
};

export const valibot: Adapter = {
  remedy: "wrap it in toStandardJsonSchema() from the package '@valibot/to-json-schema'",
  dropsUnknownKeys: true,
  libraryOptions: () => ({
    // A check that JSON Schema can't state is still made by the schema.
    errorMode: 'ignore',
    overrideSchema({
      valibotSchema: { type },
      jsonSchema,
    }: {
      valibotSchema: { type: string };
      jsonSchema: SchemaNode;
    }) {
      if (type === 'map' || type === 'set')
        throw new Error(`valibot describes no ${type}; use record() or array() in its place`);
      return SCHEMAS[type] && { ...jsonSchema, ...SCHEMAS[type] };
    },
    overrideAction({
      valibotAction: { type },
      jsonSchema,
    }: {
      valibotAction: { type: string };
      jsonSchema: SchemaNode;
    }) {
      const { title, description, readOnly, writeOnly } = jsonSchema;
      return OUTPUTS[type] && { title, description, readOnly, writeOnly, ...OUTPUTS[type] };
    },
  }),
};
