import type { StandardSchemaV1 } from '@standard-schema/spec';
import { ACCEPTS, INNER, isNode, nativeNode, type Native, type SchemaNode } from './schema-node';
import type { Adapter } from './adapter';

interface ZodDefinition {
  readonly type: string;
  readonly innerType?: ZodSchema;
  readonly valueType?: ZodSchema;
  readonly in?: ZodSchema;
  readonly out?: ZodSchema;
  readonly coerce?: boolean;
  readonly checks?: readonly ZodCheck[];
}

interface ZodCheck {
  readonly _zod: {
    readonly def: { readonly check: string; readonly tx?: (value: unknown) => unknown };
  };
}

interface ZodSchema extends StandardSchemaV1 {
  readonly _zod: { readonly def: ZodDefinition };
  meta?(): SchemaNode | undefined;
  clone(definition: ZodDefinition): ZodSchema;
  safeParse(value: unknown): { readonly success: boolean };
}

const NATIVES: Record<string, Native | undefined> = {
  date: 'date',
  bigint: 'bigint',
  undefined: 'undefined',
  void: 'undefined',
  map: 'map',
  set: 'set',
  transform: 'opaque',
  custom: 'opaque',
};

export const zod: Adapter = {
  remedy: "make it with zod 4.2 or later, imported from 'zod'; zod 3 and zod/mini offer none",
  dropsUnknownKeys: true,
  describe: (convert, kept) =>
    convert({
      unrepresentable: 'any',
      override({ zodSchema, jsonSchema }: { zodSchema: ZodSchema; jsonSchema: SchemaNode }): void {
        const { type, valueType } = zodSchema._zod.def;
        const native = NATIVES[type];
        if (native)
          Object.assign(
            jsonSchema,
            nativeNode(native),
            valueType && { [INNER]: kept.keep(valueType) },
          );
        if (isNode(jsonSchema.text) && ('parse' in jsonSchema.text || 'format' in jsonSchema.text))
          jsonSchema.text = kept.keep(jsonSchema.text);
        const accepts = leniencyOf(zodSchema);
        if (accepts) jsonSchema[ACCEPTS] = kept.keep(accepts);
        // `.readonly()` freezes a value. It doesn't say who may send it.
        if (type === 'readonly' && !isMarked(zodSchema, 'readOnly')) delete jsonSchema.readOnly;
        // Only a pipe's two ends are described.
        for (const flag of ['readOnly', 'writeOnly'] as const)
          if (type === 'pipe' && isMarked(zodSchema, flag)) jsonSchema[flag] = true;
      },
    }),
};

/** The test of what a schema accepts, where that may be more than its JSON Schema says. */
function leniencyOf(schema: ZodSchema): SchemaNode[typeof ACCEPTS] {
  const { def } = schema._zod;
  if (def.type === 'catch' || def.in?._zod.def.type === 'transform') return () => true;
  const isScalar = ['string', 'number', 'boolean', 'date', 'bigint'].includes(def.type);
  if (!isScalar || !(def.coerce || def.checks?.length)) return undefined;
  // zod itself is asked, but only up to the first of a user's functions: that may run only once, and may change the value.
  const firstOfUser = def.checks?.findIndex(isUserCode) ?? -1;
  const checks = def.checks?.slice(0, firstOfUser < 0 ? undefined : firstOfUser);
  const changesValue = checks?.some((check) => check._zod.def.check === 'overwrite');
  let builtIn: ZodSchema | undefined;
  return (value, isAsStated) => {
    if (!changesValue && isAsStated(value)) return true;
    builtIn ??= schema.clone({ ...def, checks });
    return builtIn.safeParse(value).success;
  };
}

/** zod's own `trim` and changes of case are overwrites like a user's, and only their source tells them apart. */
const BUILT_IN_OVERWRITE = /^\(?(\w+)\)? ?=> ?\1\.(?:trim|toLowerCase|toUpperCase)\(\)$/;

function isUserCode({ _zod: { def } }: ZodCheck): boolean {
  return (
    def.check === 'custom' ||
    (def.check === 'overwrite' && !BUILT_IN_OVERWRITE.test(String(def.tx)))
  );
}

function isMarked(schema: ZodSchema | undefined, flag: 'readOnly' | 'writeOnly'): boolean {
  if (!schema) return false;
  const { def } = schema._zod;
  return (
    schema.meta?.()?.[flag] ??
    [def.innerType, def.in, def.out].some((inner) => isMarked(inner, flag))
  );
}
