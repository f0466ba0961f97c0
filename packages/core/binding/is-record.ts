import { types } from 'node:util';
import { ReadError } from '../problems/read-error';

/** Whether data has named members, unlike a list, a date, bytes or the error in a broken part's place. */
export function isRecord(data: unknown): data is Record<string, unknown> {
  if (typeof data !== 'object' || data === null || Array.isArray(data)) return false;
  // Asking for a Date's method first spares ordinary objects a call into the runtime.
  return !(
    ArrayBuffer.isView(data) ||
    data instanceof ReadError ||
    ('getTime' in data && types.isDate(data))
  );
}
