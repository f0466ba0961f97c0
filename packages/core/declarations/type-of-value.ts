// Infers a type from a value, for a handler that declares none.
import { Blob } from 'node:buffer';
import { Readable } from 'node:stream';
import { ReadableStream } from 'node:stream/web';
import { types } from 'node:util';
import type { TypeRef } from './body-type';
import { isModelClass } from './model-decorators';

const listTypesByItem = new WeakMap<object, TypeRef>();

const PRIMITIVE_TYPES: Record<string, TypeRef | undefined> = {
  string: String,
  number: Number,
  boolean: Boolean,
  bigint: BigInt,
};

/**
 * The type of a value for which none was declared. The same type is always the same object, so it
 * can key a cache.
 */
export function typeOfValue(value: unknown): TypeRef {
  if (typeof value !== 'object' || value === null) return PRIMITIVE_TYPES[typeof value] ?? Object;
  if (isByteSource(value)) return Uint8Array;
  if (types.isDate(value)) return Date;
  if (Symbol.asyncIterator in value) return listTypeOf(Object);

  const type = classOf(value);
  if (isModelClass(type)) return type;
  if (!Array.isArray(value)) return Object;

  const itemClass = classOf(value[0]);
  const isModelList = isModelClass(itemClass) && value.every((item) => classOf(item) === itemClass);
  return listTypeOf(isModelList ? itemClass : Object);
}

/**
 * Whether a value is known to be bytes, or to give them. Any other stream may give bytes too, but
 * only its first item will show that.
 */
export function isByteSource(value: unknown): boolean {
  const isBuffer =
    types.isUint8Array(value) || types.isAnyArrayBuffer(value) || types.isDataView(value);
  return isBuffer || value instanceof Blob || isByteStream(value) || isWebByteStream(value);
}

/**
 * A web stream doesn't say whether it is one of bytes, but only such a stream has a BYOB reader.
 */
function isWebByteStream(value: unknown): boolean {
  if (!(value instanceof ReadableStream)) return false;
  try {
    value.getReader({ mode: 'byob' }).releaseLock();
    return true;
  } catch {
    return false;
  }
}

/** A Node stream of bytes, such as a file's. */
export function isByteStream(value: unknown): boolean {
  return value instanceof Readable && !value.readableObjectMode;
}

/**
 * A value's class. It is read from the prototype, since data may have a key named `constructor`.
 */
export function classOf(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return undefined;
  return (Object.getPrototypeOf(value) as object | null)?.constructor;
}

/** Gives `[item]`, as the same array each time. */
function listTypeOf(item: TypeRef): TypeRef {
  let listType = listTypesByItem.get(item);
  if (!listType) {
    listType = [item];
    listTypesByItem.set(item, listType);
  }
  return listType;
}
