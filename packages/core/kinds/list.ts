import type { Binding } from '../binding/binding';
import { isBlank } from '../binding/blanks';
import { SIZE } from '../binding/budget';
import { withConstraints } from '../binding/constraints';
import { withValidators } from '../binding/validators';
import { UnwritableError, withCycleCheck } from '../binding/writing';
import type { ListDescription } from '../descriptions/description';
import type { Collector, Compiler, Kind } from './kind';

/** Items of one type: `[Book]`, `streamOf(Book)`, a class with `@ListOf`, or a schema's array. */
export const list: Kind<ListDescription> = {
  binder(type, compiler) {
    const createCollector = collectorFactory(type, compiler);
    return (data, binding) => {
      if (!Array.isArray(data)) return binding.mismatch(data, 'a list');

      const collector = createCollector(binding);
      for (let index = 0; index < data.length && !binding.hasMaxFaults; index++) {
        collector.add(data[index]);
      }
      return collector.finish();
    };
  },

  collector(type, binding, compiler) {
    const createCollector = collectorFactory(type, compiler);
    return createCollector(binding);
  },

  coercer(type, compiler) {
    const coerceItem = compiler.coercer(type.item);
    return (data, binding) => {
      if (!Array.isArray(data)) return isBlank(data, binding) ? [] : data;

      binding.budget.spend(SIZE.list);
      return Array.from(data, (item: unknown, index) => {
        const isAllowedNull = item === null && type.keepsNull;
        return isAllowedNull ? null : binding.bindChild(index, coerceItem, item);
      });
    };
  },

  writer(type, compiler) {
    const writeItem = compiler.writer(type.item);
    return withCycleCheck(type, (value, writing) => {
      if (!Array.isArray(value)) throw UnwritableError.wrongType(type, value);

      const plain: unknown[] = [];
      for (let index = 0; index < value.length; index++) {
        const item: unknown = value[index];
        const isAllowedNull = item === null && type.keepsNull;
        plain.push(isAllowedNull ? null : writing.writeChild(index, writeItem, item));
      }
      return plain;
    });
  },

  matches: (type, data, matcher) =>
    Array.isArray(data) && data.every((item) => item === null || matcher.matches(type.item, item)),
};

/** An instance of the list's class, without any items that its constructor put in. */
export function emptyList({ instanceClass }: ListDescription): unknown[] {
  const items = (instanceClass ? new instanceClass() : []) as unknown[];
  items.length = 0;
  return items;
}

function collectorFactory(
  type: ListDescription,
  compiler: Compiler,
): (binding: Binding) => Collector {
  const bindItem = compiler.binder(type.item);
  const checkLength = withConstraints('list', type.constraints, (items) => items);
  const checkLengthAndValidate = withValidators(type, checkLength);

  return (binding) => {
    binding.budget.spend(SIZE.list);
    const items = emptyList(type);
    const faultsBefore = binding.faults.length;

    return {
      add(data): void {
        const index = items.length;
        const isAllowedNull = data === null && type.keepsNull;
        // This avoids `push`, which the list's class may override.
        items[index] = isAllowedNull ? null : binding.bindChild(index, bindItem, data);
      },
      finish(): unknown {
        const hasFaultyItems = binding.faults.length > faultsBefore;
        if (hasFaultyItems) return checkLength(items, binding);
        return checkLengthAndValidate(items, binding);
      },
    };
  };
}
