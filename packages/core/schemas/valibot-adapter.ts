import type { Adapter } from './adapter';
import { ACCEPTS, nativeNode, type AcceptsTest, type SchemaNode } from './schema-node';

const OPAQUE_NODE = nativeNode('opaque');

/** The keywords that valibot's JSON Schema lacks, by the type of the schema. */
const KEYWORDS_BY_SCHEMA: Record<string, SchemaNode | undefined> = {
  date: nativeNode('date'),
  bigint: nativeNode('bigint'),
  undefined: nativeNode('undefined'),
  void: nativeNode('undefined'),
  loose_object: { additionalProperties: {} },
  loose_tuple: { items: {} },
};

/**
 * The output of each action that changes a value's type. valibot itself would go on describing the
 * value as it was before the action.
 */
const OUTPUTS_BY_ACTION: Record<string, SchemaNode | undefined> = {
  to_number: { type: 'number' },
  to_boolean: { type: 'boolean' },
  parse_boolean: { type: 'boolean' },
  to_string: { type: 'string' },
  stringify_json: { type: 'string' },
  to_date: nativeNode('date'),
  to_bigint: nativeNode('bigint'),
  transform: OPAQUE_NODE,
  raw_transform: OPAQUE_NODE,
  parse_json: OPAQUE_NODE,
  map_items: OPAQUE_NODE,
  find_item: OPAQUE_NODE,
  reduce_items: OPAQUE_NODE,
};

/** The most times that a conversion is run. Each round gets one nested `required()` deeper. */
const MAX_ROUNDS = 16;

interface OverrideContext {
  /** What valibot has made of the schema or the action. */
  readonly jsonSchema: SchemaNode;
  /** What it could not express in JSON Schema. */
  readonly errors?: readonly string[];
}

/** What valibot passes to `overrideSchema`. */
interface SchemaContext extends OverrideContext {
  readonly valibotSchema: {
    readonly type: string;
    readonly wrapped?: object;
    readonly fallback?: unknown;
  };
}

/** What valibot passes to `overrideAction`, for each step of a pipe. */
interface ActionContext extends OverrideContext {
  readonly valibotAction: {
    readonly kind: string;
    readonly type: string;
    '~run'(dataset: { typed: true; value: unknown }, config: object): { value: unknown };
  };
}

export const valibotAdapter: Adapter = {
  remedy: "wrap it in toStandardJsonSchema() from the package '@valibot/to-json-schema'",
  dropsUnknownKeys: true,
  toJsonSchema(convert) {
    // valibot doesn't look inside `nonOptional`, which `required()` makes, and its like. So what
    // they wrap is collected, and is converted in the next round as a definition to refer to.
    const wrappedSchemas: object[] = [];
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const countBefore = wrappedSchemas.length;
      const jsonSchema = convert(conversionOptions(wrappedSchemas));
      if (wrappedSchemas.length === countBefore) return jsonSchema;
    }
    throw new Error('lazy() makes a new required() each time; make it once, outside');
  },
};

/** The options for one round, which adds the wrapped schemas that it finds to `wrappedSchemas`. */
function conversionOptions(wrappedSchemas: object[]): Record<string, unknown> {
  const options: Record<string, unknown> = {
    // A check that JSON Schema can't state is still made by the schema.
    errorMode: 'ignore',
    overrideSchema: (context: SchemaContext) => overrideSchema(context, wrappedSchemas),
    overrideAction,
  };
  if (wrappedSchemas.length > 0) {
    const entries = wrappedSchemas.map((schema, index) => [definitionNameOf(index), schema]);
    options.definitions = Object.fromEntries(entries);
  }
  return options;
}

function definitionNameOf(index: number): string {
  return `_wrapped${index}`;
}

/** Gives the node to use in place of valibot's, or undefined where valibot's is right. */
function overrideSchema(context: SchemaContext, wrappedSchemas: object[]): SchemaNode | undefined {
  const node = completeNode(context, wrappedSchemas);
  const hasFallback = 'fallback' in context.valibotSchema;
  if (!hasFallback) return node;
  return { ...(node ?? context.jsonSchema), [ACCEPTS]: () => true };
}

/** Adds what valibot leaves out of a schema's node. Gives undefined where nothing is missing. */
function completeNode(context: SchemaContext, wrappedSchemas: object[]): SchemaNode | undefined {
  const { valibotSchema, jsonSchema, errors } = context;
  const { type, wrapped } = valibotSchema;
  if (type === 'map' || type === 'set') {
    throw new Error(`valibot describes no ${type}; use record() or array() in its place`);
  }

  if (type.startsWith('non_') && wrapped) {
    if (!wrappedSchemas.includes(wrapped)) wrappedSchemas.push(wrapped);
    const name = definitionNameOf(wrappedSchemas.indexOf(wrapped));
    return { ...jsonSchema, $ref: `#/$defs/${name}` };
  }

  const keywords = KEYWORDS_BY_SCHEMA[type];
  if (keywords) return { ...jsonSchema, ...keywords };

  const isUnsupported = errors && !jsonSchema.type;
  return isUnsupported ? { ...jsonSchema, ...OPAQUE_NODE } : undefined;
}

/** As `overrideSchema`, for a pipe up to and including one action. */
function overrideAction(context: ActionContext): SchemaNode | undefined {
  const { valibotAction, jsonSchema } = context;
  const output = OUTPUTS_BY_ACTION[valibotAction.type];
  if (output) {
    // Only these keywords still hold for a value of another type.
    const { title, description, readOnly, writeOnly, table } = jsonSchema;
    return { title, description, readOnly, writeOnly, table, ...output };
  }

  const accepts = acceptsTestOf(context);
  return accepts ? { ...jsonSchema, [ACCEPTS]: accepts } : undefined;
}

/** The test of what a string's or a number's pipe accepts, if an action makes its node inexact. */
function acceptsTestOf(context: ActionContext): AcceptsTest | undefined {
  const { valibotAction: action, jsonSchema, errors } = context;
  const { type, ...earlierKeywords } = jsonSchema;
  if (type !== 'string' && type !== 'number') return undefined;

  const hasType = (value: unknown): boolean => typeof value === type;
  const hasLostRegexFlags = action.type === 'regex' && errors;
  if (hasLostRegexFlags) return hasType;
  if (action.kind !== 'transformation') return undefined;

  // The checks after an action such as `trim` are about its result, and those before it are not.
  // One node holds the keywords of both, so if there are earlier ones, only the type is certain.
  if (Object.keys(earlierKeywords).length > 0) return hasType;
  return (value, matchesKeywords) => {
    if (!hasType(value)) return false;
    const transformed = action['~run']({ typed: true, value }, {}).value;
    return matchesKeywords(transformed);
  };
}
