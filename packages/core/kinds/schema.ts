import type { StandardSchemaV1 } from '@standard-schema/spec';
import { asynchronous, MOST_FAULTS, startsWith, type Binder, type Binding, type Path } from '../binding/binding';
import type { SchemaDescription } from '../descriptions/description';
import { isPromise } from '../is-promise';
import type { Kind } from './kind';
import { screenedCoercer } from './screened';

export const schema: Kind<SchemaDescription> = {
  outline: ({ shape, jsonSchema }, compiler) => ({ ...compiler.outline(shape), jsonSchema }),

  // A response is already the schema's output, which it need not accept as input.
  binder: (type, compiler) =>
    type.direction === 'request' ? validating(type.schema, compiler.coercer(type.shape)) : compiler.binder(type.shape),

  collector({ shape, direction, schema: standard }, compiler) {
    if (direction === 'response') return (binding) => compiler.collector(shape, binding);
    if (shape.kind !== 'list') return undefined;
    const coerceItem = screenedCoercer(shape.item, compiler);
    return (binding) => {
      const items: unknown[] = [];
      const count = binding.faults.length;
      let isRefused = false;
      return {
        add(data): void {
          if (isRefused) return;
          const item = data === null && shape.keepsNull ? null : binding.under(items.length, coerceItem, data);
          items.push(item);
          if (!binding.screening.hasEnough) return;
          const wasCut = binding.screening.cut.length > 0;
          binding.screening.cut.push([]);
          isRefused = refusesStart(standard, items, binding, count);
          if (!isRefused && wasCut) items[items.length - 1] = binding.under(items.length - 1, coerceItem, data);
        },
        finish: () => (isRefused ? undefined : validate(standard, items, binding, count)),
        get isDone(): boolean {
          return isRefused;
        },
      };
    };
  },

  writer: ({ shape }, compiler) => compiler.writer(shape),
};

/** We give the data the types that the schema's JSON Schema names, and the schema does the validating. */
function validating(schema: StandardSchemaV1, coerce: Binder): Binder {
  return (data, binding) => {
    const count = binding.faults.length;
    let input = coerce(data, binding);
    if (binding.screening.cut.length > 0) {
      if (refusesStart(schema, input, binding, count)) return undefined;
      binding.faults.length = count;
      input = coerce(data, binding);
    }
    binding.screening.reset();
    return validate(schema, input, binding, count);
  };
}

/** `count` is how many faults there were before the input was coerced. */
function validate(schema: StandardSchemaV1, input: unknown, binding: Binding, count: number): unknown {
  const result = binding.full ? { issues: [] } : resultOf(schema, input);
  if (result.issues) report(located(result.issues, binding), binding, count);
  binding.doubts.length = 0;
  return result.issues ? undefined : result.value;
}

/** Whether the schema refuses an item that didn't fit, in input that was cut short. Otherwise it must get all of it. */
function refusesStart(schema: StandardSchemaV1, input: unknown, binding: Binding, count: number): boolean {
  const { screening } = binding;
  const isAboutCut = ({ path }: Issue): boolean => screening.cut.some((cut) => startsWith(cut, path));
  const issues = located(resultOf(schema, input).issues ?? [], binding);
  const ofItems = issues.filter((issue) => !isAboutCut(issue));
  // With so many others, the first misfit may be beyond those that are listed.
  const isRefused =
    ofItems.length >= MOST_FAULTS ||
    ofItems.some(({ path }) => screening.misfits.some((misfit) => startsWith(path, misfit)));
  if (isRefused) report(ofItems, binding, count);
  if (isRefused) screening.reset();
  else screening.giveUp();
  binding.doubts.length = 0;
  return isRefused;
}

interface Issue {
  /** From the body's root. */
  readonly path: Path;
  readonly message: string;
}

function resultOf(schema: StandardSchemaV1, input: unknown): StandardSchemaV1.Result<unknown> {
  const result = schema['~standard'].validate(input);
  if (isPromise(result)) throw asynchronous(result, `The ${schema['~standard'].vendor} schema`);
  return result;
}

function located(issues: readonly StandardSchemaV1.Issue[], binding: Binding): Issue[] {
  return Array.from(issues.slice(0, 2 * MOST_FAULTS), ({ path = [], message }) => ({
    path: [...binding.path, ...Array.from(path, keyOf)],
    message,
  }));
}

function report(issues: readonly Issue[], { faults, doubts }: Binding, count: number): void {
  const reported = faults.slice(count).map((fault) => fault.path);
  for (const { path, message } of issues) {
    if (reported.some((start) => startsWith(path, start))) continue;
    // Ours says how the value is spelled, where the schema would ask for a Date.
    const doubt = doubts.find((fault) => startsWith(path, fault.path));
    if (!doubt) faults.push({ path, code: 'invalid', message });
    else if (!faults.includes(doubt)) faults.push(doubt);
  }
}

function keyOf(segment: PropertyKey | StandardSchemaV1.PathSegment): string | number {
  const key = typeof segment === 'object' ? segment.key : segment;
  return typeof key === 'symbol' ? key.toString() : key;
}
