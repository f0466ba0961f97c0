import type { Binder, Binding } from '../binding/binding';
import type { PlainWriter } from '../binding/writing';
import type { Description } from '../descriptions/description';

/** The question which branch of a schema's union some data is. */
export interface BranchMatcher {
  /** Present for data that is being read. Without it, the data is a value to write. */
  readonly binding: Binding | undefined;
  /** Asks the same of a part. */
  fits(type: Description, data: unknown): boolean;
}

/** Binds a list item by item. */
export interface Collector {
  add(data: unknown): unknown;
  finish(): unknown;
  /** It has refused the list, and needs no more items. */
  readonly isDone?: boolean;
}

/** Gives what the kinds make of a type's parts, each made once. */
export interface Compiler {
  binder(type: Description): Binder;
  coercer(type: Description): Binder;
  writer(type: Description): PlainWriter;
  collector(type: Description, binding: Binding): Collector;
  matcher(binding?: Binding): BranchMatcher;
}

/** All that is done with one kind of description. */
export interface Kind<D extends Description> {
  /** Prepares the closure that binds and validates. */
  binder(type: D, compiler: Compiler): Binder;
  /**
   * The same for a part of a schema, where that differs. It only gives text its type, and leaves what doesn't fit for
   * the schema to refuse.
   */
  coercer?(type: D, compiler: Compiler): Binder;
  writer(type: D, compiler: Compiler): PlainWriter;
  /** For a kind that can bind a list's items as they come. Another gets them all at the end. */
  collector?(type: D, binding: Binding, compiler: Compiler): Collector | undefined;
  /** For a part of a schema: whether data has its shape. By default any has. */
  fits?(type: D, data: unknown, trial: BranchMatcher): boolean;
}
