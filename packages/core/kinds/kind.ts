import type { Binder } from '../binding/binding';
import type { PlainWriter } from '../binding/writing';
import type { Constraints } from '../declarations/constraints';
import type { Description, FieldDescription } from '../descriptions/description';

/** What a type shows of its insides as a `BodyType`. */
export interface Outline {
  readonly fields?: readonly FieldDescription[];
  readonly item?: Description;
  readonly constraints?: Constraints;
  readonly jsonSchema?: Readonly<Record<string, unknown>>;
}

/** Gives what the kinds make of a type's parts, each made once. */
export interface Compiler {
  outline(type: Description): Outline;
  binder(type: Description): Binder;
  coercer(type: Description): Binder;
  writer(type: Description): PlainWriter;
}

/** All that is done with one kind of description. */
export interface Kind<D extends Description> {
  outline(type: D, compiler: Compiler): Outline;
  /** Prepares the closure that binds and validates. */
  binder(type: D, compiler: Compiler): Binder;
  /**
   * The same for a part of a schema, where that differs. It only gives text its type, and leaves what doesn't fit for
   * the schema to refuse.
   */
  coercer?(type: D, compiler: Compiler): Binder;
  writer(type: D, compiler: Compiler): PlainWriter;
}
