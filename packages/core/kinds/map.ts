import { types } from 'node:util';
import { setOwn, type Dictionary } from '#internal';
import type { Binder, Binding } from '../binding/binding';
import { acceptsBlank, isBlank } from '../binding/blanks';
import { SCHEMA_COPIES, sizeOfMap } from '../binding/budget';
import { isRecord } from '../binding/is-record';
import { UnwritableError, withCycleCheck } from '../binding/writing';
import { isModelClass } from '../declarations/model-decorators';
import { classOf, isByteSource } from '../declarations/type-of-value';
import type { MapDescription } from '../descriptions/description';
import { isPromise } from '../is-promise';
import { describe } from '../resolution/describe';
import type { Kind } from './kind';

type Entry = [key: string, value: unknown];

/** An object with any keys, whose values have one type: a `mapOf`, or a schema's record. */
export const map: Kind<MapDescription> = {
  binder(type, compiler) {
    const bindValue = compiler.binder(type.values);
    const bindValueOrNull: Binder = (data, binding) =>
      data === null && type.keepsNull ? null : bindValue(data, binding);
    const bindEntries = entriesBinder(type, bindValueOrNull);

    return (data, binding) => {
      if (isRecord(data)) return bindEntries(data, binding);
      if (data === null && type.keepsNull) return null;
      return binding.mismatch(data, 'an object');
    };
  },

  coercer(type, compiler) {
    const coerceEntries = entriesBinder(type, compiler.coercer(type.values), SCHEMA_COPIES);
    return (data, binding) => {
      // A `Map` passes unchanged: a converter may have made the very one that the schema wants.
      if (isRecord(data) && !types.isMap(data)) return coerceEntries(data, binding);
      return isBlank(data, binding) ? {} : data;
    };
  },

  writer(type, compiler) {
    const writeValue = compiler.writer(type.values);
    return withCycleCheck(type, (source, writing) => {
      if (source === null && type.keepsNull) return null;
      if (!isWritableAsMap(source)) throw UnwritableError.wrongType(type, source);

      const plain: Dictionary = {};
      for (const [key, value] of entriesToWrite(source, type)) {
        if (value === undefined) continue;
        const isAllowedNull = value === null && type.keepsNull;
        setOwn(plain, key, isAllowedNull ? null : writing.writeChild(key, writeValue, value));
      }
      return plain;
    });
  },

  matches(type, data, matcher) {
    if (!isRecord(data)) return false;
    return entriesOf(data).every(
      ([, value]) => value === undefined || value === null || matcher.matches(type.values, value),
    );
  },
};

/** `heapCopies` is how many times the result counts against the budget. */
function entriesBinder(
  type: MapDescription,
  bindValue: Binder,
  heapCopies = 1,
): (data: Dictionary, binding: Binding) => unknown {
  const blankMeansAbsent = !acceptsBlank(type.values);

  return (data, binding) => {
    const source = types.isMap(data) ? Object.fromEntries(entriesOf(data)) : data;
    const keys = Object.keys(source);
    binding.budget.spend(heapCopies * sizeOfMap(keys));

    const result: Dictionary = {};
    for (const key of keys) {
      if (binding.hasMaxFaults) break;

      const value = source[key];
      const isAbsent = value === undefined || (blankMeansAbsent && isBlank(value, binding));
      if (!isAbsent) setOwn(result, key, binding.bindChild(key, bindValue, value));
    }
    return result;
  };
}

function isWritableAsMap(value: unknown): value is Dictionary {
  if (!isRecord(value)) return false;
  return !isPromise(value) && !isByteSource(value) && !(Symbol.asyncIterator in value);
}

function entriesToWrite(source: Dictionary, type: MapDescription): Entry[] {
  const { direction, allowsKey } = type;
  const sourceClass = classOf(source);
  const isModelInstance = sourceClass !== Object && isModelClass(sourceClass);
  const sourceType = isModelInstance ? describe(sourceClass, direction) : undefined;

  // An instance of a model shows only its declared fields, even where it is written as a map.
  const entries =
    sourceType?.kind === 'model'
      ? sourceType.fields.map(({ name, property }): Entry => [name, source[property]])
      : entriesOf(source);
  return allowsKey ? entries.filter(([key]) => allowsKey(key)) : entries;
}

function entriesOf(source: object): Entry[] {
  if (types.isMap(source)) return Array.from(source, ([key, value]) => [String(key), value]);
  return Object.entries(source);
}
