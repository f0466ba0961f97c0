import { withConstraints } from '../binding/constraints';
import { withValidators } from '../binding/validators';
import { Unwritable } from '../binding/writing';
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
    return (data, binding) =>
      Array.isArray(data) ? Array.from(data, (item, index) => binding.under(index, coerceItem, item)) : data;
  },

  writer(type, compiler) {
    const writeItem = compiler.writer(type.item);
    return (value) => {
      if (!Array.isArray(value)) return Unwritable.mismatch(type, value);
      const plain: unknown[] = [];
      try {
        for (let index = 0; index < value.length; index++) {
          const each: unknown = value[index];
          plain.push(each === null && type.keepsNull ? null : writeItem(each));
        }
      } catch (error) {
        throw Unwritable.within(error);
      }
      return plain;
    };
  },
};

/** An instance of the list's class, without any items that its constructor put in. */
export function emptyList({ instanceClass }: ListDescription): unknown[] {
  const items = (instanceClass ? new instanceClass() : []) as unknown[];
  items.length = 0;
  return items;
}
