import type { Binder, Binding } from '../binding/binding';
import type { PlainWriter } from '../binding/writing';
import type { Description } from '../descriptions/description';

/**
 * How one kind of description, such as `list` or `model`, is read and written. `binder`, `coercer`
 * and `writer` run once for each type, and return the function that runs for each value.
 */
export interface Kind<D extends Description> {
  /** Makes the function that turns data into a value, and validates it. */
  binder(type: D, compiler: Compiler): Binder;
  /**
   * Makes the function that prepares data for a schema, such as zod's. It only converts text to
   * its type, as `"12"` to 12, and leaves wrong data for the schema to refuse. Default: `binder`.
   */
  coercer?(type: D, compiler: Compiler): Binder;
  /** Makes the function that turns a value into plain data. */
  writer(type: D, compiler: Compiler): PlainWriter;
  /** Starts to bind a list item by item. Without a collector, `binder` gets it all at the end. */
  collector?(type: D, binding: Binding, compiler: Compiler): Collector | undefined;
  /** For a branch of a schema's union: whether the data has this type's shape. Default: `true`. */
  matches?(type: D, data: unknown, matcher: BranchMatcher): boolean;
}

/** Hands any type to its `Kind`. A kind calls it for the types of its fields or items. */
export interface Compiler {
  binder(type: Description): Binder;
  coercer(type: Description): Binder;
  writer(type: Description): PlainWriter;
  collector(type: Description, binding: Binding): Collector;
  matcher(binding?: Binding): BranchMatcher;
}

/** Binds a list's items as they are read, such as the rows of a CSV file. */
export interface Collector {
  add(data: unknown): void;
  /** Returns the list. Its faults are in the binding. */
  finish(): unknown;
  /** The list is refused already, so reading can stop. */
  readonly isRefused?: boolean;
}

/** Tests data against the branches of a schema's union. It adds no faults. */
export interface BranchMatcher {
  /** Set while a body is read. Without it, the data is a value that is being written. */
  readonly binding: Binding | undefined;
  matches(type: Description, data: unknown): boolean;
}
