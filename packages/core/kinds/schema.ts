import type { StandardSchemaV1 } from '@standard-schema/spec';
import { getOwn, isObject, MAX_FAULTS, type Dictionary } from '#internal';
import { asynchronous, startsWith, type Binding, type Path } from '../binding/binding';
import type { SchemaDescription } from '../descriptions/description';
import { isPromise } from '../is-promise';
import type { Kind } from './kind';
import { asItems } from './formatted';

/** An input with no more values than this has too few for a schema's issues to cost much. */
const SMALL_INPUT = 1000;
/** How many keys a shortened object keeps after the last misfit. */
const LATER_KEYS = 100;

interface Issue {
  /** From the schema's root. */
  readonly path: Path;
  readonly message: string;
}

/** We give the data the types that the schema's JSON Schema names, and the schema does the validating. */
export const schema: Kind<SchemaDescription> = {
  binder(type, compiler) {
    // A response is already the schema's output, which it need not accept as input.
    if (type.direction === 'response') return compiler.binder(type.shape);
    const coerce = compiler.coercer(type.shape);
    return (data, binding) => {
      const [faultsBefore, partsBefore] = [binding.faults.length, binding.partCount];
      const input = coerce(data, binding);
      const isLarge = binding.partCount - partsBefore > SMALL_INPUT && !binding.full;
      const refusal = isLarge
        ? earlyRefusal(type, input, type.findMisfits(input, MAX_FAULTS))
        : undefined;
      return validate(type, input, binding, faultsBefore, refusal);
    };
  },

  collector(type, binding, compiler) {
    if (type.direction === 'response') return compiler.collector(type.shape, binding);
    const shape = asItems(type.shape, binding);
    if (shape.kind !== 'list') return undefined;
    const coerceItem = compiler.coercer(shape.item);
    const items: unknown[] = [];
    const misfits: Path[] = [];
    let refusal: Issue[] | undefined;
    return {
      add(data): void {
        const item =
          data === null && shape.keepsNull ? null : binding.under(items.length, coerceItem, data);
        const index = items.push(item) - 1;
        if (misfits.length >= MAX_FAULTS || binding.full) return;
        for (const [, ...path] of type.findMisfits([item], MAX_FAULTS))
          misfits.push([index, ...path]);
        refusal = earlyRefusal(type, items, misfits);
      },
      finish: () => validate(type, items, binding, 0, refusal),
      get isDone(): boolean {
        return refusal !== undefined;
      },
    };
  },

  writer: ({ shape }, compiler) => compiler.writer(shape),
};

/**
 * A schema can't be told to stop at its hundredth issue, and a million would fill the heap. So an input that it is sure
 * to refuse is shown to it only up to the hundredth misfit. This gives the schema's own issues about those, if it has any.
 */
function earlyRefusal(
  type: SchemaDescription,
  input: unknown,
  misfits: readonly Path[],
): Issue[] | undefined {
  const last = misfits.at(-1);
  if (!last || misfits.length < MAX_FAULTS) return undefined;
  const wasShortened = (path: Path): boolean => path.length < last.length && startsWith(last, path);
  const isAboutMisfit = ({ path }: Issue): boolean =>
    !wasShortened(path) &&
    misfits.some((misfit) => startsWith(path, misfit) || startsWith(misfit, path));
  const issues = Array.from(run(type, upTo(input, last)).issues ?? [], toIssue).filter(
    isAboutMisfit,
  );
  return issues.length > 0 ? issues : undefined;
}

/** The data without what follows the value at a path. An object keeps some single values, since one may be a union's tag. */
function upTo(data: unknown, [step, ...rest]: Path): unknown {
  if (step === undefined || getOwn(data, step) === undefined) return data;
  const shortened = upTo(getOwn(data, step), rest);
  if (Array.isArray(data)) return [...(data as unknown[]).slice(0, step as number), shortened];
  const members = data as Dictionary;
  const keys = Object.keys(members);
  const at = keys.indexOf(step as string);
  const kept = keys
    .slice(0, at + LATER_KEYS)
    .filter((key, index) => index <= at || !isObject(members[key]));
  return Object.fromEntries(kept.map((key) => [key, key === step ? shortened : members[key]]));
}

function validate(
  type: SchemaDescription,
  input: unknown,
  binding: Binding,
  faultsBefore: number,
  refusal?: Issue[],
): unknown {
  const result = refusal || binding.full ? { issues: [] } : run(type, input);
  if (result.issues)
    report(
      refusal ?? Array.from(result.issues.slice(0, 2 * MAX_FAULTS), toIssue),
      input,
      binding,
      faultsBefore,
    );
  binding.deferredFaults.length = 0;
  return result.issues ? undefined : result.value;
}

function run(
  { schema: { '~standard': standard } }: SchemaDescription,
  input: unknown,
): StandardSchemaV1.Result<unknown> {
  const result = standard.validate(input);
  if (isPromise(result)) throw asynchronous(result, `The ${standard.vendor} schema`);
  return result;
}

function report(
  issues: readonly Issue[],
  input: unknown,
  binding: Binding,
  faultsBefore: number,
): void {
  const { faults, deferredFaults } = binding;
  const reported = faults.slice(faultsBefore).map((fault) => fault.path);
  for (const issue of issues) {
    const path = [...binding.path, ...issue.path];
    if (reported.some((start) => startsWith(path, start))) continue;
    // Ours says how the value is spelled, where the schema would ask for a Date.
    const doubt = deferredFaults.find((fault) => startsWith(path, fault.path));
    if (!doubt)
      faults.push({
        path,
        code: 'invalid',
        message: issue.message,
        data: issue.path.reduce(getOwn, input),
      });
    else if (!faults.includes(doubt)) faults.push(doubt);
  }
}

function toIssue({ path = [], message }: StandardSchemaV1.Issue): Issue {
  const keys = Array.from(path, (segment) => (typeof segment === 'object' ? segment.key : segment));
  return { path: keys.map((key) => (typeof key === 'symbol' ? key.toString() : key)), message };
}
