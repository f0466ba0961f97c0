import type { StandardSchemaV1 } from '@standard-schema/spec';
import { isPromise } from '../is-promise';
import { ReadError } from '../problems/read-error';
import type { ResolvedType } from '../types/resolved-type';
import { asynchronous, MOST_FAULTS, unlessBlank, type Binder, type Binding } from './binding';
import { isRecord } from './is-record';
import { bindAny, scalarBinder } from './scalar-binders';

/** We give the data the types that the schema's JSON Schema names, and the schema does the validating. */
export function schemaBinder(type: ResolvedType, schema: StandardSchemaV1): Binder {
  return (data, binding) => {
    const count = binding.faults.length;
    const input = coerce(type, data, binding);
    if (binding.full) return undefined;
    const result = schema['~standard'].validate(input);
    if (isPromise(result)) throw asynchronous(result, `The ${schema['~standard'].vendor} schema`);
    if (!result.issues) return result.value;
    const reported = binding.faults.slice(count).map((fault) => fault.path);
    for (const issue of result.issues.slice(0, 2 * MOST_FAULTS)) {
      const path = (issue.path ?? []).map(keyOf);
      const known = reported.some((start) => start.every((key, index) => key === path[index]));
      if (!known) binding.add('invalid', issue.message, undefined, path);
    }
    return undefined;
  };
}

function keyOf(segment: PropertyKey | StandardSchemaV1.PathSegment): string | number {
  const key = typeof segment === 'object' ? segment.key : segment;
  return typeof key === 'symbol' ? key.toString() : key;
}

function coerce(type: ResolvedType, data: unknown, binding: Binding): unknown {
  if (type.kind === 'any' || data instanceof ReadError) return bindAny(data, binding);
  const under = (key: string | number, child: ResolvedType, raw: unknown): unknown => {
    const count = binding.faults.length;
    const value = binding.full ? undefined : coerce(child, raw, binding);
    binding.nest(count, key);
    return value;
  };
  if (type.kind === 'list') {
    if (!Array.isArray(data)) return data;
    return Array.from(data, (item: unknown, index) => under(index, type.item as ResolvedType, item));
  }
  if (type.kind === 'model') {
    if (!isRecord(data)) return data;
    const input: Record<string, unknown> = {};
    for (const field of type.fields) {
      const raw = unlessBlank(Object.hasOwn(data, field.name) ? data[field.name] : undefined, field, binding);
      const absent = raw === undefined || (raw === null && field.optional && !field.nullable);
      if (!absent) input[field.name] = under(field.name, field.type, raw);
    }
    for (const key of type.judgesOtherKeys ? Object.keys(data) : []) {
      if (key !== '__proto__' && !type.fields.some(({ name }) => name === key)) input[key] = data[key];
    }
    return input;
  }
  const travelsAsText = binding.dialect !== undefined || type.kind === 'date' || type.kind === 'bigint';
  return typeof data === 'string' && travelsAsText ? scalarBinder(type)(data, binding) : data;
}
