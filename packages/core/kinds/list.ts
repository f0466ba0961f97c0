import { withConstraints } from '../binding/constraints';
import { isBlank } from '../binding/presence';
import { withValidators } from '../binding/validators';
import { unlessCircular, Unwritable } from '../binding/writing';
import type { ListDescription } from '../descriptions/description';
import type { Kind } from './kind';

export const list: Kind<ListDescription> = {
  outline: ({ item, constraints }) => ({ item, constraints }),

  binder(type, compiler) {
    const bindItem = compiler.binder(type.item);
    const bindItems = withConstraints('list', type.constraints, (data, binding) => {
      if (!Array.isArray(data)) return binding.mismatch(data, 'a list');
      const items = emptyList(type);
      for (let index = 0; index < data.length && !binding.full; index++) {
        const raw: unknown = data[index];
        items[index] = raw === null && type.keepsNull ? null : binding.under(index, bindItem, raw);
      }
      return items;
    });
    return withValidators(type, bindItems);
  },

  coercer(type, compiler) {
    const coerceItem = compiler.coercer(type.item);
    return (data, binding) => {
      if (!Array.isArray(data)) return isBlank(data, binding) ? [] : data;
      return Array.from(data, (item, index) => binding.under(index, coerceItem, item));
    };
  },

  writer(type, compiler) {
    const writeItem = compiler.writer(type.item);
    return unlessCircular(type, (value, writing) => {
      if (!Array.isArray(value)) return Unwritable.mismatch(type, value);
      const plain: unknown[] = [];
      for (let index = 0; index < value.length; index++) {
        const each: unknown = value[index];
        plain.push(each === null && type.keepsNull ? null : writing.under(index, writeItem, each));
      }
      return plain;
    });
  },

  fits: ({ item }, data, trial) => Array.isArray(data) && data.every((each) => each === null || trial.fits(item, each)),
};

/** An instance of the list's class, without any items that its constructor put in. */
export function emptyList({ instanceClass }: ListDescription): unknown[] {
  const items = (instanceClass ? new instanceClass() : []) as unknown[];
  items.length = 0;
  return items;
}
