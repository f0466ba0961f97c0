import type { StandardSchemaV1 } from '@standard-schema/spec';
import { INNER, nativeNode, type Native, type SchemaNode } from './schema-node';
import type { Adapter } from './adapter';

interface ZodSchema extends StandardSchemaV1 {
  readonly _zod: {
    readonly def: { type: string; innerType?: ZodSchema; valueType?: ZodSchema; in?: ZodSchema; out?: ZodSchema };
  };
  meta?(): SchemaNode | undefined;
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
        if (native) Object.assign(jsonSchema, nativeNode(native), valueType && { [INNER]: kept.keep(valueType) });
        if (jsonSchema.text && ('parse' in jsonSchema.text || 'format' in jsonSchema.text))
          jsonSchema.text = kept.keep(jsonSchema.text);
        // `.readonly()` freezes a value. It doesn't say who may send it.
        if (type === 'readonly' && !isMarked(zodSchema, 'readOnly')) delete jsonSchema.readOnly;
        // Only a pipe's two ends are described.
        for (const flag of ['readOnly', 'writeOnly'] as const)
          if (type === 'pipe' && isMarked(zodSchema, flag)) jsonSchema[flag] = true;
      },
    }),
};

function isMarked(schema: ZodSchema | undefined, flag: 'readOnly' | 'writeOnly'): boolean {
  if (!schema) return false;
  const { def } = schema._zod;
  return schema.meta?.()?.[flag] ?? [def.innerType, def.in, def.out].some((inner) => isMarked(inner, flag));
}
