// Runs a Standard Schema, and turns its issues into faults.
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { getOwn } from '#internal';
import { refuseAsync, startsWith, type Binding, type Path } from '../binding/binding';
import type { SchemaDescription } from '../descriptions/description';
import { isPromise } from '../is-promise';

/** A schema's issue, with a path of plain keys. */
export interface Issue {
  /** It starts at the schema's root, which may be a field deep in the body. */
  readonly path: Path;
  readonly message: string;
}

export function runSchema(
  type: SchemaDescription,
  input: unknown,
): StandardSchemaV1.Result<unknown> {
  const standard = type.schema['~standard'];
  const result = standard.validate(input);
  if (isPromise(result)) refuseAsync(result, `The ${standard.vendor} schema`);
  return result;
}

export function toIssue({ path = [], message }: StandardSchemaV1.Issue): Issue {
  return { path: Array.from(path, keyOf), message };
}

function keyOf(segment: PropertyKey | StandardSchemaV1.PathSegment): string | number {
  const key = typeof segment === 'object' ? segment.key : segment;
  return typeof key === 'symbol' ? key.toString() : key;
}

/** Adds a schema's issues as faults. `faultsBefore` is the number of faults before coercion. */
export function reportIssues(
  issues: readonly Issue[],
  input: unknown,
  binding: Binding,
  faultsBefore: number,
): void {
  const { faults, deferredFaults } = binding;
  const coercionFaults = faults.slice(faultsBefore);

  for (const issue of issues) {
    const path = [...binding.path, ...issue.path];
    const isReported = coercionFaults.some((fault) => startsWith(path, fault.path));
    if (isReported) continue;

    // A deferred fault helps the client more: it says how to write a date, for example, where the
    // schema would only ask for a `Date`.
    const deferredFault = deferredFaults.find((fault) => startsWith(path, fault.path));
    if (deferredFault) {
      if (!faults.includes(deferredFault)) faults.push(deferredFault);
      continue;
    }

    const refusedValue = issue.path.reduce(getOwn, input);
    faults.push({ path, code: 'invalid', message: issue.message, data: refusedValue });
  }
}
