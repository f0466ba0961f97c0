import { MAX_FAULTS } from '#internal';
import type { Binding, Path } from '../binding/binding';
import type { ListDescription, SchemaDescription } from '../descriptions/description';
import { findEarlyIssues } from './early-issues';
import { withoutUnusedFormat } from './formatted';
import type { Collector, Compiler, Kind } from './kind';
import { reportIssues, runSchema, toIssue, type Issue } from './schema-issues';

/** An input with no more values than this can't have enough issues to strain the heap. */
const MAX_SMALL_INPUT_VALUES = 1000;

/** How many of a schema's issues are looked at. Some only repeat a fault, and are dropped. */
const MAX_ISSUES = 2 * MAX_FAULTS;

/**
 * A Standard Schema, such as zod's. Reading takes two steps:
 *
 * 1. The data is coerced to the schema's `shape`, which comes from its JSON Schema. So the cell
 *    `"12"` becomes 12, and read-only keys are dropped.
 * 2. The schema validates that input. Its output is the value, and its issues become faults.
 */
export const schema: Kind<SchemaDescription> = {
  binder(type, compiler) {
    // A response is the schema's output, which the schema need not accept as its input.
    if (type.direction === 'response') return compiler.binder(type.shape);

    const coerce = compiler.coercer(type.shape);
    return (data, binding) => {
      const faultsBefore = binding.faults.length;
      const childrenBefore = binding.childCount;
      const input = coerce(data, binding);

      let earlyIssues: Issue[] | undefined;
      const isLarge = binding.childCount - childrenBefore > MAX_SMALL_INPUT_VALUES;
      if (isLarge && !binding.hasMaxFaults) {
        earlyIssues = findEarlyIssues(type, input, type.findInvalidPaths(input, MAX_FAULTS));
      }
      return validate(type, input, binding, faultsBefore, earlyIssues);
    };
  },

  collector(type, binding, compiler) {
    if (type.direction === 'response') return compiler.collector(type.shape, binding);

    const shape = withoutUnusedFormat(type.shape, binding);
    return shape.kind === 'list' ? listCollector(type, shape, binding, compiler) : undefined;
  },

  writer: (type, compiler) => compiler.writer(type.shape),
};

/** Coerces each item as it arrives. The schema validates the whole list at the end. */
function listCollector(
  type: SchemaDescription,
  shape: ListDescription,
  binding: Binding,
  compiler: Compiler,
): Collector {
  const coerceItem = compiler.coercer(shape.item);
  const faultsBefore = binding.faults.length;
  const items: unknown[] = [];
  /** The paths of the values that the schema is sure to refuse. */
  const invalidPaths: Path[] = [];
  let earlyIssues: Issue[] | undefined;
  let firstUnchecked = 0;
  let childCountAtCheck = 0;

  /** Looks for invalid values in the items that have come since the last look. */
  function checkNewItems(): void {
    const paths = type.findInvalidPaths(
      items.slice(firstUnchecked),
      MAX_FAULTS - invalidPaths.length,
    );
    for (const [index, ...pathInItem] of paths) {
      // A path with no index is about the slice itself, which is not the real list.
      if (typeof index === 'number') invalidPaths.push([firstUnchecked + index, ...pathInItem]);
    }
    firstUnchecked = items.length;
    childCountAtCheck = binding.childCount;
    earlyIssues = findEarlyIssues(type, items, invalidPaths);
  }

  return {
    add(data): void {
      const isAllowedNull = data === null && shape.keepsNull;
      items.push(isAllowedNull ? null : binding.bindChild(items.length, coerceItem, data));

      const isCheckDue = binding.childCount - childCountAtCheck > MAX_SMALL_INPUT_VALUES;
      if (isCheckDue && invalidPaths.length < MAX_FAULTS && !binding.hasMaxFaults) checkNewItems();
    },

    finish: () => validate(type, items, binding, faultsBefore, earlyIssues),

    get isRefused(): boolean {
      return earlyIssues !== undefined;
    },
  };
}

/**
 * Returns the schema's output for the input, or adds its issues to the binding as faults. With
 * `earlyIssues`, the input is known to be invalid, and the schema is not run again.
 */
function validate(
  type: SchemaDescription,
  input: unknown,
  binding: Binding,
  faultsBefore: number,
  earlyIssues: Issue[] | undefined,
): unknown {
  let output: unknown;
  let issues = earlyIssues;
  if (!issues && !binding.hasMaxFaults) {
    const result = runSchema(type, input);
    if (result.issues) issues = Array.from(result.issues.slice(0, MAX_ISSUES), toIssue);
    else output = result.value;
  }

  if (issues) reportIssues(issues, input, binding, faultsBefore);
  // The deferred faults that the schema didn't confirm are dropped.
  binding.deferredFaults.length = 0;
  return output;
}
