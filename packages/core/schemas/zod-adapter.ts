import type { StandardSchemaV1 } from '@standard-schema/spec';
import { isObject } from '#internal';
import { ACCESS_FLAGS, type AccessFlag } from './access-flags';
import type { Adapter, Placeholders } from './adapter';
import {
  ACCEPTS,
  ELEMENT_SCHEMA,
  nativeNode,
  type AcceptsTest,
  type NativeType,
  type SchemaNode,
} from './schema-node';

// conneg doesn't depend on zod, so these interfaces declare the parts of it that are read here.

interface ZodSchema extends StandardSchemaV1 {
  readonly _zod: { readonly def: ZodDefinition };
  meta?(): SchemaNode | undefined;
  clone(definition: ZodDefinition): ZodSchema;
  safeParse(value: unknown): { readonly success: boolean };
}

interface ZodDefinition {
  readonly type: string;
  /** What a wrapper such as `optional` wraps. */
  readonly innerType?: ZodSchema;
  /** The values of a Map or a Set. */
  readonly valueType?: ZodSchema;
  /** The start of a pipe. */
  readonly in?: ZodSchema;
  /** The end of a pipe. */
  readonly out?: ZodSchema;
  readonly coerce?: boolean;
  readonly checks?: readonly ZodCheck[];
}

interface ZodCheck {
  readonly _zod: {
    /** A check named `overwrite` changes the value, by its function `tx`. */
    readonly def: { readonly check: string; readonly tx?: (value: unknown) => unknown };
  };
}

/** What zod passes to `override`, for each schema inside the one that it converts. */
interface OverrideContext {
  readonly zodSchema: ZodSchema;
  /** The schema's node, to be changed in place. */
  readonly jsonSchema: SchemaNode;
}

const NATIVE_TYPES: Record<string, NativeType | undefined> = {
  date: 'date',
  bigint: 'bigint',
  undefined: 'undefined',
  void: 'undefined',
  map: 'map',
  set: 'set',
  transform: 'opaque',
  custom: 'opaque',
};

const SCALAR_TYPES = ['string', 'number', 'boolean', 'date', 'bigint'];

/**
 * Matches the source of zod's own `trim` and changes of case, such as `(input) => input.trim()`.
 * Nothing else distinguishes them from an app's `overwrite`.
 */
const BUILT_IN_OVERWRITE = /^\(?(\w+)\)? ?=> ?\1\.(?:trim|toLowerCase|toUpperCase)\(\)$/;

export const zodAdapter: Adapter = {
  remedy: "make it with zod 4.2 or later, imported from 'zod'; zod 3 and zod/mini offer none",
  dropsUnknownKeys: true,
  toJsonSchema: (convert, placeholders) =>
    convert({
      // Without this, zod throws for a type that JSON lacks, such as Date.
      unrepresentable: 'any',
      override({ zodSchema, jsonSchema }: OverrideContext): void {
        markNativeType(jsonSchema, zodSchema, placeholders);
        preserveTextFunctions(jsonSchema, placeholders);
        addAcceptsTest(jsonSchema, zodSchema, placeholders);
        correctAccessFlags(jsonSchema, zodSchema);
      },
    }),
};

function markNativeType(node: SchemaNode, schema: ZodSchema, placeholders: Placeholders): void {
  const { type, valueType } = schema._zod.def;
  const nativeType = NATIVE_TYPES[type];
  if (!nativeType) return;

  Object.assign(node, nativeNode(nativeType));
  if (valueType) node[ELEMENT_SCHEMA] = placeholders.create(valueType);
}

/** zod copies its result through JSON, which would drop `text.parse` and `text.format`. */
function preserveTextFunctions(node: SchemaNode, placeholders: Placeholders): void {
  const { text } = node;
  const hasFunctions = isObject(text) && ('parse' in text || 'format' in text);
  if (hasFunctions) node.text = placeholders.create(text);
}

function addAcceptsTest(node: SchemaNode, schema: ZodSchema, placeholders: Placeholders): void {
  const accepts = acceptsTestOf(schema);
  if (accepts) node[ACCEPTS] = placeholders.create(accepts);
}

/** The test of what a schema accepts, where that may be more than its JSON Schema says. */
function acceptsTestOf(schema: ZodSchema): AcceptsTest | undefined {
  const { def } = schema._zod;
  const isPreprocessed = def.in?._zod.def.type === 'transform';
  if (def.type === 'catch' || isPreprocessed) return () => true;

  const coercesOrChecks = def.coerce === true || (def.checks ?? []).length > 0;
  if (!SCALAR_TYPES.includes(def.type) || !coercesOrChecks) return undefined;

  // zod itself is asked, by a copy of the schema that has none of the app's functions.
  const checks = def.checks && checksBeforeAppCode(def.checks);
  const changesValue = checks?.some((check) => check._zod.def.check === 'overwrite');
  let schemaCopy: ZodSchema | undefined;
  return (value, matchesKeywords) => {
    if (!changesValue && matchesKeywords(value)) return true;
    schemaCopy ??= schema.clone({ ...def, checks });
    return schemaCopy.safeParse(value).success;
  };
}

/**
 * The checks before the app's first function, such as a `refine`. That function runs in the real
 * validation, so it must not run here too. It may also change the value that later checks see.
 */
function checksBeforeAppCode(checks: readonly ZodCheck[]): ZodCheck[] {
  const index = checks.findIndex(isAppCode);
  return index === -1 ? [...checks] : checks.slice(0, index);
}

function isAppCode(check: ZodCheck): boolean {
  const { def } = check._zod;
  if (def.check === 'overwrite') return !BUILT_IN_OVERWRITE.test(String(def.tx));
  return def.check === 'custom';
}

function correctAccessFlags(node: SchemaNode, schema: ZodSchema): void {
  const { type } = schema._zod.def;

  // zod writes `readOnly` for `.readonly()`, which freezes a value but doesn't say who may send it.
  if (type === 'readonly' && !hasFlagInMetadata(schema, 'readOnly')) delete node.readOnly;

  // zod describes only a pipe's two ends, so a flag on a step between them would be lost.
  if (type === 'pipe') {
    for (const flag of ACCESS_FLAGS) {
      if (hasFlagInMetadata(schema, flag)) node[flag] = true;
    }
  }
}

/** Whether `.meta()` gives a flag to a schema, to what it wraps, or to any step of its pipe. */
function hasFlagInMetadata(schema: ZodSchema | undefined, flag: AccessFlag): boolean {
  if (!schema) return false;

  const { def } = schema._zod;
  const innerSchemas = [def.innerType, def.in, def.out];
  return schema.meta?.()?.[flag] ?? innerSchemas.some((inner) => hasFlagInMetadata(inner, flag));
}
