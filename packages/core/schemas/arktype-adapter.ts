import type { Adapter } from './adapter';
import { nativeNode, type NativeType, type SchemaNode } from './schema-node';

/** What arktype passes to `fallback`, for a part of a type that has no JSON Schema. */
interface FallbackContext {
  /** The kind of part: `date`, `unit` for a single value, `proto` for an instance, and others. */
  readonly code: string;
  /** As much as arktype could say of the part. */
  readonly base: SchemaNode;
  readonly domain?: string;
  readonly unit?: unknown;
}

export const arktypeAdapter: Adapter = {
  remedy: 'update arktype',
  dropsUnknownKeys: false,
  toJsonSchema: (convert) => convert({ fallback }),
};

function fallback(context: FallbackContext): SchemaNode {
  const nativeType = nativeTypeOf(context);
  return nativeType ? { ...context.base, ...nativeNode(nativeType) } : context.base;
}

function nativeTypeOf({ code, domain, unit }: FallbackContext): NativeType | undefined {
  if (code === 'date') return 'date';
  if (domain === 'bigint' || typeof unit === 'bigint') return 'bigint';
  if (code === 'unit' && unit === undefined) return 'undefined';
  if (code === 'proto') return 'opaque';
  return undefined;
}
