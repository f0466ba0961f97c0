import { types } from 'node:util';
import { isPromise } from '../is-promise';
import { describeValue } from '../problems/describe-value';
import { formatDay } from '../text/dates';
import type { Direction } from '../types/body-type';
import { isModelClass } from '../types/model-decorators';
import { resolveType } from '../types/resolve';
import type { Parts, ResolvedField, ResolvedType } from '../types/resolved-type';
import { classOf } from '../types/type-of-value';
import { isRecord, setOwn } from './is-record';

export type ToPlain = (value: unknown) => unknown;

/** Prepares the closure that gives a value's declared fields. `place` names the value if it has the wrong type. */
export function compileToPlain(type: ResolvedType, place = 'the body'): ToPlain {
  const refuse = (value: unknown): never => {
    const found = typeof value === 'string' ? 'a string' : describeValue(value);
    throw new TypeError(`Can't write ${place}: it is declared as ${type.name}, but holds ${found}.`);
  };
  switch (type.kind) {
    case 'string':
      return (value) => (typeof value === 'string' ? value : refuse(value));
    case 'number':
      return (value) => (Number.isFinite(value) ? value : refuse(value));
    case 'boolean':
      return (value) => (typeof value === 'boolean' ? value : refuse(value));
    case 'bigint':
      return (value) => (typeof value === 'bigint' ? value.toString() : refuse(value));
    case 'bytes':
      return (value) => (types.isUint8Array(value) ? base64(value) : refuse(value));
    case 'date': {
      const format = type.constraints.format === 'date' ? formatDay : (date: Date): string => date.toISOString();
      return (value) => (types.isDate(value) && !Number.isNaN(value.getTime()) ? format(value) : refuse(value));
    }
    case 'list':
      return listToPlain(type.item as ResolvedType, `an item of ${place}`, refuse);
    case 'model':
      return modelToPlain(type, refuse);
    case 'any':
      return (value) =>
        (type.parts ? partsToPlain(value, type.parts, type.direction) : anyToPlain(value, type.direction)) ?? null;
  }
}

function listToPlain(item: ResolvedType, place: string, refuse: ToPlain): ToPlain {
  let write: ToPlain | undefined;
  return (value) => {
    if (!Array.isArray(value)) return refuse(value);
    write ??= compileToPlain(item, place);
    const plain: unknown[] = [];
    for (let index = 0; index < value.length; index++) {
      const each: unknown = value[index];
      plain.push(each === null && item.keepsNull ? null : write(each));
    }
    return plain;
  };
}

function modelToPlain(type: ResolvedType, refuse: ToPlain): ToPlain {
  // Made at the first use, because a field may lead back to this type.
  let plans: { field: ResolvedField; write: ToPlain; inherited: unknown }[] | undefined;
  return (value) => {
    if (typeof value !== 'object' || value === null || Array.isArray(value) || isPromise(value)) return refuse(value);
    plans ??= type.fields.map((field) => ({
      field,
      write: compileToPlain(field.type, `${type.name}.${field.property}`),
      inherited: field.property in Object.prototype,
    }));
    const plain: Record<string, unknown> = {};
    for (const { field, write, inherited } of plans) {
      const each = (value as Record<string, unknown>)[field.property];
      if (each === undefined || (inherited && typeof each === 'function')) continue;
      if (each !== null) plain[field.name] = write(each);
      else if (field.nullable || (field.type.kind === 'any' && !field.optional)) plain[field.name] = null;
    }
    return plain;
  };
}

function partsToPlain(value: unknown, { model, values, items }: Parts, direction: Direction): unknown {
  const write = (each: unknown, type: ResolvedType | undefined): unknown =>
    type && each !== null && each !== undefined ? type.toPlain(each) : anyToPlain(each, direction);
  if (Array.isArray(value))
    return Array.from(value, (each, index) => write(each, items[index] ?? items.at(-1)) ?? null);
  if (!isRecord(value) || !values) return write(value, isRecord(value) ? model : undefined);
  const entries = Object.entries(value).filter(([, each]) => each !== undefined);
  return Object.fromEntries(entries.map(([key, each]) => [key, write(each, values)]));
}

function anyToPlain(value: unknown, direction: Direction): unknown {
  if (typeof value === 'bigint') return value.toString();
  if (typeof value === 'function' || typeof value === 'symbol') return undefined;
  if (typeof value === 'number' && !Number.isFinite(value)) return null;
  if (typeof value !== 'object' || value === null) return value;
  const type = classOf(value);
  if (type !== Object && type !== Array) {
    if (isModelClass(type)) return resolveType(type, direction).toPlain(value);
    if (types.isUint8Array(value)) return base64(value);
    if (types.isMap(value)) return anyToPlain(Object.fromEntries(value as Map<string, unknown>), direction);
    if (types.isSet(value)) return anyToPlain([...value], direction);
  }
  if (Array.isArray(value)) return Array.from(value, (item) => anyToPlain(item, direction) ?? null);
  if ('toJSON' in value && typeof value.toJSON === 'function') {
    return anyToPlain((value.toJSON as () => unknown)(), direction);
  }
  if (Symbol.iterator in value && Object.keys(value).length === 0)
    return anyToPlain([...(value as Iterable<unknown>)], direction);
  if (isPromise(value) || Symbol.asyncIterator in value) {
    throw new TypeError("Can't write a promise or a stream inside a body. Await it first.");
  }
  const plain: Record<string, unknown> = {};
  for (const [key, member] of Object.entries(value)) {
    const each = anyToPlain(member, direction);
    if (each !== undefined) setOwn(plain, key, each);
  }
  return plain;
}

function base64(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString('base64');
}
