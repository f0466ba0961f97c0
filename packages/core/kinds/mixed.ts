import { isRecord } from '../binding/is-record';
import type { Description, MixedDescription } from '../descriptions/description';
import type { Kind } from './kind';
import { anyToPlain, bindAny } from './untyped';

export const mixed: Kind<MixedDescription> = {
  outline: () => ({}),
  binder: () => bindAny,
  writer({ model, values, items, direction }, compiler) {
    const write = (each: unknown, type: Description | undefined): unknown =>
      type && each !== null && each !== undefined ? compiler.writer(type)(each) : anyToPlain(each, direction, compiler);
    return (value) => {
      if (Array.isArray(value))
        return Array.from(value, (each, index) => write(each, items[index] ?? items.at(-1)) ?? null);
      if (!isRecord(value) || !values) return write(value, isRecord(value) ? model : undefined) ?? null;
      const entries = Object.entries(value).filter(([, each]) => each !== undefined);
      return Object.fromEntries(entries.map(([key, each]) => [key, write(each, values)]));
    };
  },
};
