import { types } from 'node:util';
import { setOwn } from '#internal';
import type { Binder, Binding } from '../binding/binding';
import { SCHEMA_COPIES, sizeOfMap } from '../binding/budget';
import { isRecord } from '../binding/is-record';
import { holdsBlank, isBlank } from '../binding/presence';
import { unlessCircular, Unwritable } from '../binding/writing';
import { isModelClass } from '../declarations/model-decorators';
import { classOf, isByteSource } from '../declarations/type-of-value';
import type { MapDescription } from '../descriptions/description';
import { isPromise } from '../is-promise';
import { describe } from '../resolution/describe';
import type { Kind } from './kind';

export const map: Kind<MapDescription> = {
  binder(type, compiler) {
    const bindValue = compiler.binder(type.values);
    const bindEntries = entriesBinder(type, (data, binding) =>
      data === null && type.keepsNull ? null : bindValue(data, binding),
    );
    return (data, binding) => {
      if (isRecord(data)) return bindEntries(data, binding);
      return data === null && type.keepsNull ? null : binding.mismatch(data, 'an object');
    };
  },

  coercer(type, compiler) {
    const coerceEntries = entriesBinder(type, compiler.coercer(type.values), SCHEMA_COPIES);
    return (data, binding) => {
      // A converter may have made the very Map that the schema wants.
      if (isRecord(data) && !types.isMap(data)) return coerceEntries(data, binding);
      return isBlank(data, binding) ? {} : data;
    };
  },

  writer(type, compiler) {
    const write = compiler.writer(type.values);
    return unlessCircular(type, (value, writing) => {
      if (value === null && type.keepsNull) return null;
      if (
        !isRecord(value) ||
        isPromise(value) ||
        isByteSource(value) ||
        Symbol.asyncIterator in value
      )
        return Unwritable.mismatch(type, value);
      const plain: Record<string, unknown> = {};
      for (const [key, each] of declaredEntriesOf(value, type)) {
        if (each !== undefined)
          setOwn(
            plain,
            key,
            each === null && type.keepsNull ? null : writing.under(key, write, each),
          );
      }
      return plain;
    });
  },

  fits: ({ values }, data, trial) =>
    isRecord(data) &&
    entriesOf(data).every(
      ([, each]) => each === undefined || each === null || trial.fits(values, each),
    ),
};

function entriesBinder(
  { values }: MapDescription,
  bind: Binder,
  copies = 1,
): (data: Record<string, unknown>, binding: Binding) => unknown {
  const skipsBlanks = !holdsBlank(values);
  return (data, binding) => {
    const result: Record<string, unknown> = {};
    const members = types.isMap(data) ? Object.fromEntries(entriesOf(data)) : data;
    const keys = Object.keys(members);
    binding.budget.spend(copies * sizeOfMap(keys));
    for (const key of keys) {
      if (binding.full) break;
      const raw = members[key];
      if (raw === undefined || (skipsBlanks && isBlank(raw, binding))) continue;
      setOwn(result, key, binding.under(key, bind, raw));
    }
    return result;
  };
}

/** An instance of a model keeps to its fields here too. */
function declaredEntriesOf(
  value: Record<string, unknown>,
  { direction, hasKey }: MapDescription,
): [string, unknown][] {
  const own = classOf(value);
  const model = own !== Object && isModelClass(own) ? describe(own, direction) : undefined;
  const entries =
    model?.kind === 'model'
      ? model.fields.map(({ name, property }): [string, unknown] => [name, value[property]])
      : entriesOf(value);
  return hasKey ? entries.filter(([key]) => hasKey(key)) : entries;
}

function entriesOf(value: object): [string, unknown][] {
  return types.isMap(value)
    ? Array.from(value, ([key, each]) => [String(key), each])
    : Object.entries(value);
}
