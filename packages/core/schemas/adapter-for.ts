import type { Adapter } from './adapter';
import { arktype } from './arktype-adapter';
import { valibot } from './valibot-adapter';
import { zod } from './zod-adapter';

const ADAPTERS = new Map(Object.entries({ zod, valibot, arktype }));

const STANDARD: Adapter = {
  remedy: 'use a version or a wrapper of it that does, or declare a class with @Field',
  dropsUnknownKeys: false,
  describe: (convert) => convert(),
};

export function adapterFor(vendor: string): Adapter {
  return ADAPTERS.get(vendor) ?? STANDARD;
}
