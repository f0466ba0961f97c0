import { types } from 'node:util';
import { isObject, setOwn, type Dictionary } from '#internal';
import type { Binding } from '../binding/binding';
import { SIZE, sizeOfIntegerKeys } from '../binding/budget';
import { isRecord } from '../binding/is-record';
import { UnwritableError, type PlainWriter, type Writing } from '../binding/writing';
import { isModelClass } from '../declarations/model-decorators';
import { classOf, isByteSource } from '../declarations/type-of-value';
import type { UntypedDescription } from '../descriptions/description';
import { ignoreRejection, isPromise } from '../is-promise';
import { ReadError } from '../problems/read-error';
import { describe } from '../resolution/describe';
import type { Compiler, Kind } from './kind';
import { toBase64 } from './scalar';
import { bindNumber } from './scalar-binders';

/** What `writeBuiltIn` returns for an object of any other class. */
const NOT_BUILT_IN = Symbol('not built in');

/** Any data: what is declared as `Object`, or a part of a schema whose type is not known. */
export const untyped: Kind<UntypedDescription> = {
  binder: () => bindAny,

  collector(_, binding) {
    const items: unknown[] = [];
    return {
      add: (data) => items.push(binding.bindChild(items.length, bindAny, data)),
      finish: () => items,
    };
  },

  coercer({ excludedKeys }) {
    if (!excludedKeys?.size) return bindAny;
    return (data, binding) => omitKeysDeeply(bindAny(data, binding), excludedKeys);
  },

  writer(type, compiler) {
    const write = anyWriter(type, compiler);
    return (value, writing) => write(value, writing) ?? null;
  },
};

/**
 * Returns the data as it is. It is walked only to count its size, and to report what was broken in
 * reading: a `ReadError`, or the `Infinity` that `JSON.parse` makes of `1e999`.
 */
export function bindAny(data: unknown, binding: Binding): unknown {
  if (typeof data === 'number') return bindNumber(data, binding);
  if (data instanceof ReadError) return binding.mismatch(data, 'a value');
  if (!isObject(data)) return data;

  binding.budget.spend(data instanceof Date ? SIZE.date : SIZE.object);
  const isList = Array.isArray(data);
  if (!isList && !isRecord(data)) return data;

  const keys = isList ? data.keys() : Object.keys(data);
  // The converter of a text format adds keys one by one, which leaves unused slots between integer
  // keys. `JSON.parse` leaves none.
  if (binding.dialect && Array.isArray(keys)) binding.budget.spend(sizeOfIntegerKeys(keys));

  for (const key of keys) {
    if (binding.hasMaxFaults) break;
    binding.budget.spend(SIZE.slot);
    binding.bindChild(key, bindAny, (data as Dictionary)[key]);
  }
  return data;
}

function omitKeysDeeply(data: unknown, keys: ReadonlySet<string>): unknown {
  if (Array.isArray(data)) return data.map((item) => omitKeysDeeply(item, keys));
  if (!isRecord(data)) return data;

  const entries = Object.entries(data)
    .filter(([key]) => !keys.has(key))
    .map(([key, value]) => [key, omitKeysDeeply(value, keys)]);
  return Object.fromEntries(entries);
}

/**
 * Makes a writer that works much like `JSON.stringify`. The main difference is that an instance of
 * a model shows only its declared fields.
 */
function anyWriter(type: UntypedDescription, compiler: Compiler): PlainWriter {
  function write(value: unknown, writing: Writing): unknown {
    if (typeof value === 'bigint') return writing.keepBigInts ? value : value.toString();
    if (typeof value === 'function' || typeof value === 'symbol') return undefined;
    if (typeof value === 'number' && !Number.isFinite(value)) return null;
    if (typeof value !== 'object' || value === null) return value;

    writing.enter(value, type);
    const plain = writeObject(value, writing);
    writing.leave();
    return plain;
  }

  function writeObject(value: object, writing: Writing): unknown {
    const valueClass = classOf(value);
    if (valueClass !== Object && valueClass !== Array) {
      if (isModelClass(valueClass)) {
        const writeModel = compiler.writer(describe(valueClass, type.direction));
        return writeModel(value, writing);
      }
      const plain = writeBuiltIn(value, writing);
      if (plain !== NOT_BUILT_IN) return plain;
    }

    if (Array.isArray(value)) {
      return Array.from(value, (item, index) => writing.writeChild(index, write, item) ?? null);
    }
    if ('toJSON' in value && typeof value.toJSON === 'function') {
      const replacement = (value.toJSON as () => unknown)();
      if (replacement !== value) return write(replacement, writing);
    }
    const isOnlyIterable = Symbol.iterator in value && Object.keys(value).length === 0;
    if (isOnlyIterable) return write([...(value as Iterable<unknown>)], writing);

    refuseUnreadContent(value);
    return writeEntries(value, writing);
  }

  /** For a date that stays one, bytes, a `Map` or a `Set`. */
  function writeBuiltIn(value: object, writing: Writing): unknown {
    if (writing.keepDates && types.isDate(value) && !Number.isNaN(value.getTime())) return value;
    if (types.isUint8Array(value) || types.isDataView(value)) return toBase64(value);
    if (types.isAnyArrayBuffer(value)) return toBase64(new Uint8Array(value));
    if (types.isMap(value)) return write(Object.fromEntries(value), writing);
    if (types.isSet(value)) return write([...value], writing);
    return NOT_BUILT_IN;
  }

  function writeEntries(source: object, writing: Writing): Dictionary {
    const plain: Dictionary = {};
    for (const [key, value] of Object.entries(source)) {
      if (type.excludedKeys?.has(key)) continue;

      const plainValue = writing.writeChild(key, write, value);
      if (plainValue !== undefined) setOwn(plain, key, plainValue);
    }
    return plain;
  }

  return write;
}

/** Throws for an object whose content has yet to be awaited. It would be written as `{}`. */
function refuseUnreadContent(value: object): void {
  ignoreRejection(value);
  if (isPromise(value) || Symbol.asyncIterator in value || isByteSource(value)) {
    throw new UnwritableError('it is a promise, a stream or a Blob inside a body. Await it first.');
  }

  const isFetchResponse = Symbol.toStringTag in value && value[Symbol.toStringTag] === 'Response';
  if (isFetchResponse) {
    throw new UnwritableError('it is a Response of fetch. Pass its body to ResponseEntity.raw.');
  }
}
