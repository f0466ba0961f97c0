import { types } from 'node:util';
import type { Binding } from '../binding/binding';
import { isRecord, setOwn } from '../binding/is-record';
import type { Direction } from '../declarations/body-type';
import { isModelClass } from '../declarations/model-decorators';
import { classOf } from '../declarations/type-of-value';
import type { UntypedDescription } from '../descriptions/description';
import { isPromise } from '../is-promise';
import { ReadError } from '../problems/read-error';
import { describe } from '../resolution/describe';
import type { Compiler, Kind } from './kind';
import { base64, bindNumber } from './scalar';

export const untyped: Kind<UntypedDescription> = {
  outline: () => ({}),
  binder: () => bindAny,
  writer: (type, compiler) => (value) => anyToPlain(value, type.direction, compiler) ?? null,
};

/** Any data passes as it is, except what was broken in reading: JSON.parse turns 1e999 into Infinity. */
export function bindAny(data: unknown, binding: Binding): unknown {
  if (typeof data === 'number') return bindNumber(data, binding);
  if (data instanceof ReadError) return binding.mismatch(data, 'a value');
  const keys = Array.isArray(data) ? data.keys() : isRecord(data) ? Object.keys(data) : [];
  for (const key of keys) {
    const count = binding.faults.length;
    bindAny((data as Record<string, unknown>)[key], binding);
    if (binding.faults.length > count) binding.nest(count, key);
    if (binding.full) break;
  }
  return data;
}

export function anyToPlain(value: unknown, direction: Direction, compiler: Compiler): unknown {
  if (typeof value === 'bigint') return value.toString();
  if (typeof value === 'function' || typeof value === 'symbol') return undefined;
  if (typeof value === 'number' && !Number.isFinite(value)) return null;
  if (typeof value !== 'object' || value === null) return value;
  const type = classOf(value);
  if (type !== Object && type !== Array) {
    if (isModelClass(type)) return compiler.writer(describe(type, direction))(value);
    if (types.isUint8Array(value)) return base64(value);
    if (types.isMap(value)) return anyToPlain(Object.fromEntries(value as Map<string, unknown>), direction, compiler);
    if (types.isSet(value)) return anyToPlain([...value], direction, compiler);
  }
  if (Array.isArray(value)) return Array.from(value, (item) => anyToPlain(item, direction, compiler) ?? null);
  if ('toJSON' in value && typeof value.toJSON === 'function') {
    return anyToPlain((value.toJSON as () => unknown)(), direction, compiler);
  }
  if (Symbol.iterator in value && Object.keys(value).length === 0)
    return anyToPlain([...(value as Iterable<unknown>)], direction, compiler);
  if (isPromise(value) || Symbol.asyncIterator in value) {
    throw new TypeError("Can't write a promise or a stream inside a body. Await it first.");
  }
  const plain: Record<string, unknown> = {};
  for (const [key, member] of Object.entries(value)) {
    const each = anyToPlain(member, direction, compiler);
    if (each !== undefined) setOwn(plain, key, each);
  }
  return plain;
}
