import { types } from 'node:util';
import { clip } from '#internal';

const MAX_LENGTH = 60;

/** A client's value as an error message shows it, always short: `"abc"`, `12`, `a list`. */
export function describeValue(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(clip(value, MAX_LENGTH));
  if (value === undefined) return 'nothing';
  if (value === null) return 'null';
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  if (typeof value !== 'object') return `a ${typeof value}`;
  if (types.isDate(value)) return Number.isNaN(value.getTime()) ? 'an invalid date' : 'a date';
  if (types.isUint8Array(value)) return 'bytes';
  return Array.isArray(value) ? 'a list' : 'an object';
}
