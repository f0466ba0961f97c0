import { Blob } from 'node:buffer';
import { Readable } from 'node:stream';
import { ReadableStream } from 'node:stream/web';
import { types } from 'node:util';
import { isModelClass } from './model-decorators';
import type { TypeRef } from './body-type';

const lists = new WeakMap<object, TypeRef>();
const SCALARS: Record<string, TypeRef | undefined> = {
  string: String,
  number: Number,
  boolean: Boolean,
  bigint: BigInt,
};

/** The type of a value for which none was declared. The same type is always the same object, so it can key a cache. */
export function typeOfValue(value: unknown): TypeRef {
  if (typeof value !== 'object' || value === null) return SCALARS[typeof value] ?? Object;
  if (isByteSource(value)) return Uint8Array;
  if (types.isDate(value)) return Date;
  if (Symbol.asyncIterator in value) return listOf(Object);
  const type = classOf(value);
  if (isModelClass(type)) return type;
  if (!Array.isArray(value)) return Object;
  const first = classOf(value[0]);
  return listOf(
    isModelClass(first) && value.every((item) => classOf(item) === first) ? first : Object,
  );
}

/** Whether a value is known to be bytes, or to give them. Of other streams, only the first item can tell. */
export function isByteSource(value: unknown): boolean {
  const isBuffer =
    types.isUint8Array(value) || types.isAnyArrayBuffer(value) || types.isDataView(value);
  return isBuffer || value instanceof Blob || isByteStream(value) || isWebByteStream(value);
}

/** Only a stream of bytes lets a reader bring its own buffer. */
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

/** By its prototype, since data may have a key named `constructor`. */
export function classOf(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return undefined;
  return (Object.getPrototypeOf(value) as object | null)?.constructor;
}

function listOf(item: TypeRef): TypeRef {
  let list = lists.get(item);
  if (!list) lists.set(item, (list = [item]));
  return list;
}
