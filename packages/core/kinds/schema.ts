import type { StandardSchemaV1 } from '@standard-schema/spec';
import { asynchronous, MOST_FAULTS, startsWith, type Binder, type Binding } from '../binding/binding';
import type { SchemaDescription } from '../descriptions/description';
import { isPromise } from '../is-promise';
import type { Kind } from './kind';

export const schema: Kind<SchemaDescription> = {
  outline: ({ shape, jsonSchema }, compiler) => ({ ...compiler.outline(shape), jsonSchema }),

  // A response is already the schema's output, which it need not accept as input.
  binder: (type, compiler) =>
    type.direction === 'request' ? validating(type.schema, compiler.coercer(type.shape)) : compiler.binder(type.shape),

  collector({ shape, direction, schema: standard }, compiler) {
    if (direction === 'response') return (binding) => compiler.collector(shape, binding);
    if (shape.kind !== 'list') return undefined;
    const coerceItem = compiler.coercer(shape.item);
    return (binding) => {
      const items: unknown[] = [];
      const count = binding.faults.length;
      return {
        add: (data) => items.push(binding.under(items.length, coerceItem, data)),
        finish: () => validate(standard, items, binding, count),
      };
    };
  },

  writer: ({ shape }, compiler) => compiler.writer(shape),
};

/** We give the data the types that the schema's JSON Schema names, and the schema does the validating. */
function validating(schema: StandardSchemaV1, coerce: Binder): Binder {
  return (data, binding) => {
    const count = binding.faults.length;
    return validate(schema, coerce(data, binding), binding, count);
  };
}

/** `count` is how many faults there were before the input was coerced. */
function validate(schema: StandardSchemaV1, input: unknown, binding: Binding, count: number): unknown {
  const doubts = binding.doubts.splice(0);
  if (binding.full) return undefined;
  const result = schema['~standard'].validate(input);
  if (isPromise(result)) throw asynchronous(result, `The ${schema['~standard'].vendor} schema`);
  if (!result.issues) return result.value;
  const reported = binding.faults.slice(count).map((fault) => fault.path);
  for (const issue of result.issues.slice(0, 2 * MOST_FAULTS)) {
    const path = Array.from(issue.path ?? [], keyOf);
    const known = reported.some((start) => startsWith([...binding.path, ...path], start));
    const doubt = doubts.find((fault) => startsWith([...binding.path, ...path], fault.path));
    // Ours says how the value is spelled, where the schema would ask for a Date.
    if (!known && doubt && !binding.faults.includes(doubt)) binding.faults.push(doubt);
    else if (!known && !doubt) binding.add('invalid', issue.message, undefined, path);
  }
  return undefined;
}

function keyOf(segment: PropertyKey | StandardSchemaV1.PathSegment): string | number {
  const key = typeof segment === 'object' ? segment.key : segment;
  return typeof key === 'symbol' ? key.toString() : key;
}
