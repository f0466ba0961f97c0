import type { Binding } from '../binding/binding';
import { SIZE } from '../binding/budget';
import { withConstraints } from '../binding/constraints';
import { isBlank } from '../binding/presence';
import { withValidators } from '../binding/validators';
import { unlessCircular, Unwritable } from '../binding/writing';
import type { ListDescription } from '../descriptions/description';
import type { Collector, Compiler, Kind } from './kind';

export const list: Kind<ListDescription> = {
  binder(type, compiler) {
    const start = collectorOf(type, compiler);
    return (data, binding) => {
      if (!Array.isArray(data)) return binding.mismatch(data, 'a list');
      const collector = start(binding);
      for (let index = 0; index < data.length && !binding.full; index++) collector.add(data[index]);
      return collector.finish();
    };
  },

  collector: (type, binding, compiler) => collectorOf(type, compiler)(binding),

  coercer(type, compiler) {
    const coerceItem = compiler.coercer(type.item);
    return (data, binding) => {
      if (!Array.isArray(data)) return isBlank(data, binding) ? [] : data;
      binding.budget.spend(SIZE.list);
      return Array.from(data, (item: unknown, index) =>
        item === null && type.keepsNull ? null : binding.under(index, coerceItem, item),
      );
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

  fits: ({ item }, data, trial) =>
    Array.isArray(data) && data.every((each) => each === null || trial.fits(item, each)),
};

function collectorOf(type: ListDescription, compiler: Compiler): (binding: Binding) => Collector {
  const bindItem = compiler.binder(type.item);
  const checkLength = withConstraints('list', type.constraints, (items) => items);
  const validate = withValidators(type, checkLength);
  return (binding) => {
    binding.budget.spend(SIZE.list);
    const items = emptyList(type);
    const count = binding.faults.length;
    return {
      // Not `push`, which the class may have made its own.
      add: (data) =>
        (items[items.length] =
          data === null && type.keepsNull ? null : binding.under(items.length, bindItem, data)),
      finish: () => (binding.faults.length > count ? checkLength : validate)(items, binding),
    };
  };
}

/** An instance of the list's class, without any items that its constructor put in. */
export function emptyList({ instanceClass }: ListDescription): unknown[] {
  const items = (instanceClass ? new instanceClass() : []) as unknown[];
  items.length = 0;
  return items;
}
