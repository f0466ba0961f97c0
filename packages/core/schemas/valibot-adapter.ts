import { ACCEPTS, nativeNode, type SchemaNode } from './schema-node';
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

interface Converted {
  readonly valibotSchema: {
    readonly type: string;
    readonly wrapped?: object;
    readonly fallback?: unknown;
  };
  readonly valibotAction: {
    readonly kind: string;
    readonly type: string;
    '~run'(dataset: { typed: true; value: unknown }, config: object): { value: unknown };
  };
  readonly jsonSchema: SchemaNode;
  readonly errors?: readonly string[];
}

/** How often a conversion is repeated. Each time finds what stands one `required()` deeper. */
const MAX_ROUNDS = 16;

export const valibot: Adapter = {
  remedy: "wrap it in toStandardJsonSchema() from the package '@valibot/to-json-schema'",
  dropsUnknownKeys: true,
  describe(convert) {
    // valibot doesn't look inside `nonOptional` and its like. What they wrap is given to it again, as definitions.
    const wrapped: object[] = [];
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const known = wrapped.length;
      const described = convert({
        // A check that JSON Schema can't state is still made by the schema.
        errorMode: 'ignore',
        ...(known > 0 && {
          definitions: Object.fromEntries(
            wrapped.map((schema, index) => [`_wrapped${index}`, schema]),
          ),
        }),
        overrideSchema(converted: Converted): SchemaNode | undefined {
          const node = describeSchema(converted, wrapped);
          return 'fallback' in converted.valibotSchema
            ? { ...(node ?? converted.jsonSchema), [ACCEPTS]: () => true }
            : node;
        },
        overrideAction: describeAction,
      });
      if (wrapped.length === known) return described;
    }
    throw new Error('lazy() makes a new required() each time; make it once, outside');
  },
};

function describeSchema(
  { valibotSchema: { type, wrapped }, jsonSchema, errors }: Converted,
  all: object[],
): SchemaNode | undefined {
  if (type === 'map' || type === 'set')
    throw new Error(`valibot describes no ${type}; use record() or array() in its place`);
  if (type.startsWith('non_') && wrapped) {
    if (!all.includes(wrapped)) all.push(wrapped);
    return { ...jsonSchema, $ref: `#/$defs/_wrapped${all.indexOf(wrapped)}` };
  }
  const known = SCHEMAS[type] ?? (errors && !jsonSchema.type ? OPAQUE : undefined);
  return known && { ...jsonSchema, ...known };
}

function describeAction(converted: Converted): SchemaNode | undefined {
  const { valibotAction: action, jsonSchema } = converted;
  const { title, description, readOnly, writeOnly, table } = jsonSchema;
  const output = OUTPUTS[action.type];
  if (output) return { title, description, readOnly, writeOnly, table, ...output };
  const accepts = leniencyOf(converted);
  return accepts && { ...jsonSchema, [ACCEPTS]: accepts };
}

/** The test of what a string's or a number's pipe accepts, where this action makes its JSON Schema inexact. */
function leniencyOf({
  valibotAction: action,
  jsonSchema,
  errors,
}: Converted): SchemaNode[typeof ACCEPTS] {
  const { type, ...earlierKeywords } = jsonSchema;
  if (type !== 'string' && type !== 'number') return undefined;
  const hasType = (value: unknown): boolean => typeof value === type;
  // A pattern's flags are lost.
  if (action.type === 'regex' && errors) return hasType;
  if (action.kind !== 'transformation') return undefined;
  // The checks after an action such as `trim` are about its result. Any before it are not, and can't be told from them.
  if (Object.keys(earlierKeywords).length > 0) return hasType;
  return (value, isAsStated) =>
    hasType(value) && isAsStated(action['~run']({ typed: true, value }, {}).value);
}
