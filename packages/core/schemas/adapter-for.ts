import type { Adapter } from './adapter';
import { arktypeAdapter } from './arktype-adapter';
import { valibotAdapter } from './valibot-adapter';
import { zodAdapter } from './zod-adapter';

const ADAPTERS_BY_VENDOR = new Map([
  ['zod', zodAdapter],
  ['valibot', valibotAdapter],
  ['arktype', arktypeAdapter],
]);

/** For any other library that implements Standard JSON Schema. */
const DEFAULT_ADAPTER: Adapter = {
  remedy: 'use a version or a wrapper of it that does, or declare a class with @Field',
  dropsUnknownKeys: false,
  toJsonSchema: (convert) => convert(),
};

export function adapterFor(vendor: string): Adapter {
  return ADAPTERS_BY_VENDOR.get(vendor) ?? DEFAULT_ADAPTER;
}
