import { types } from 'node:util';
import { isObject, setOwn } from '#internal';
import type { Binding } from '../binding/binding';
import { SIZE, sizeOfIndexes } from '../binding/budget';
import { isRecord } from '../binding/is-record';
import { Unwritable, type PlainWriter, type Writing } from '../binding/writing';
import { isModelClass } from '../declarations/model-decorators';
import { classOf, isByteSource } from '../declarations/type-of-value';
import type { UntypedDescription } from '../descriptions/description';
import { ignoreRejection, isPromise } from '../is-promise';
import { ReadError } from '../problems/read-error';
import { describe } from '../resolution/describe';
import type { Compiler, Kind } from './kind';
import { base64, bindNumber } from './scalar';

export const untyped: Kind<UntypedDescription> = {
  binder: () => bindAny,
  collector(_, binding) {
    const items: unknown[] = [];
    return {
      add: (data) => items.push(binding.under(items.length, bindAny, data)),
      finish: () => items,
    };
  },
  coercer: ({ excludedKeys }) =>
    excludedKeys?.size
      ? (data, binding): unknown => without(excludedKeys, bindAny(data, binding))
      : bindAny,
  writer(type, compiler) {
    const write = anyWriter(type, compiler);
    return (value, writing) => write(value, writing) ?? null;
  },
};

/** Any data passes as it is, except what was broken in reading: JSON.parse turns 1e999 into Infinity. */
export function bindAny(data: unknown, binding: Binding): unknown {
  if (typeof data === 'number') return bindNumber(data, binding);
  if (data instanceof ReadError) return binding.mismatch(data, 'a value');
  if (!isObject(data)) return data;
  binding.budget.spend(data instanceof Date ? SIZE.date : SIZE.object);
  const keys = Array.isArray(data) ? data.keys() : isRecord(data) ? Object.keys(data) : [];
  // Unlike the converters of text formats, `JSON.parse` leaves no gaps.
  if (binding.dialect && Array.isArray(keys)) binding.budget.spend(sizeOfIndexes(keys));
  for (const key of keys) {
    if (binding.full) break;
    binding.budget.spend(SIZE.slot);
    binding.under(key, bindAny, (data as Record<string, unknown>)[key]);
  }
  return data;
}

function without(keys: ReadonlySet<string>, data: unknown): unknown {
  if (Array.isArray(data)) return data.map((item) => without(keys, item));
  if (!isRecord(data)) return data;
  return Object.fromEntries(
    Object.entries(data).flatMap(([key, value]) =>
      keys.has(key) ? [] : [[key, without(keys, value)]],
    ),
  );
}

/** As JSON.stringify would see the value, except that an instance of a model keeps to its fields. */
function anyWriter(type: UntypedDescription, compiler: Compiler): PlainWriter {
  const write: PlainWriter = (value, writing) => {
    if (typeof value === 'bigint') return writing.keepBigInts ? value : value.toString();
    if (typeof value === 'function' || typeof value === 'symbol') return undefined;
    if (typeof value === 'number' && !Number.isFinite(value)) return null;
    if (typeof value !== 'object' || value === null) return value;
    writing.enter(value, type);
    const plain = writeObject(value, writing);
    writing.leave();
    return plain;
  };

  function writeObject(value: object, writing: Writing): unknown {
    const own = classOf(value);
    if (own !== Object && own !== Array) {
      if (isModelClass(own)) return compiler.writer(describe(own, type.direction))(value, writing);
      if (writing.keepDates && types.isDate(value) && !Number.isNaN(value.getTime())) return value;
      if (types.isUint8Array(value)) return base64(value);
      if (types.isAnyArrayBuffer(value)) return base64(new Uint8Array(value));
      if (types.isDataView(value)) return base64(value);
      if (types.isMap(value))
        return write(Object.fromEntries(value as Map<string, unknown>), writing);
      if (types.isSet(value)) return write([...value], writing);
    }
    if (Array.isArray(value))
      return Array.from(value, (item, index) => writing.under(index, write, item) ?? null);
    if ('toJSON' in value && typeof value.toJSON === 'function') {
      const replacement = (value.toJSON as () => unknown)();
      if (replacement !== value) return write(replacement, writing);
    }
    if (Symbol.iterator in value && Object.keys(value).length === 0)
      return write([...(value as Iterable<unknown>)], writing);
    if (isPromise(ignoreRejection(value)) || Symbol.asyncIterator in value || isByteSource(value)) {
      throw new Unwritable('it is a promise, a stream or a Blob inside a body. Await it first.');
    }
    if (Symbol.toStringTag in value && value[Symbol.toStringTag] === 'Response') {
      throw new Unwritable('it is a Response of fetch. Pass its body to ResponseEntity.raw.');
    }
    const plain: Record<string, unknown> = {};
    for (const [key, member] of Object.entries(value)) {
      const each = type.excludedKeys?.has(key) ? undefined : writing.under(key, write, member);
      if (each !== undefined) setOwn(plain, key, each);
    }
    return plain;
  }

  return write;
}
