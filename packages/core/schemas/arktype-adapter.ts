import { nativeNode, type Native, type SchemaNode } from './schema-node';
import type { Adapter } from './adapter';

/** What arktype has no JSON Schema for. `base` is as much as it could say. */
interface Gap {
  readonly code: string;
  readonly base: SchemaNode;
  readonly domain?: string;
  readonly unit?: unknown;
}

export const arktype: Adapter = {
  remedy: 'update arktype',
  dropsUnknownKeys: false,
  describe: (convert) =>
    convert({
      fallback(gap: Gap): SchemaNode {
        const native = nativeOf(gap);
        return native ? { ...gap.base, ...nativeNode(native) } : gap.base;
      },
    }),
};

function nativeOf({ code, domain, unit }: Gap): Native | undefined {
  if (code === 'date') return 'date';
  if (domain === 'bigint' || typeof unit === 'bigint') return 'bigint';
  if (code === 'unit' && unit === undefined) return 'undefined';
  return code === 'proto' ? 'opaque' : undefined;
}
