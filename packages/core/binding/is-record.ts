import { types } from 'node:util';
import type { Dictionary } from '#internal';
import { ReadError } from '../problems/read-error';

/**
 * Whether data is an object with named members. A list, a date and bytes are not, and neither is
 * the `ReadError` that a converter puts in place of an unreadable value.
 */
export function isRecord(data: unknown): data is Dictionary {
  if (typeof data !== 'object' || data === null || Array.isArray(data)) return false;
  if (ArrayBuffer.isView(data) || data instanceof ReadError) return false;

  // `types.isDate` calls into the runtime. Looking for `getTime` first spares most objects that.
  const isDate = 'getTime' in data && types.isDate(data);
  return !isDate;
}
