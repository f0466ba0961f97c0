import type { Direction, TypeRef } from '../declarations/body-type';
import type { Traits } from '../declarations/constraints';
import type { Declaration, Description, DescriptionBase } from '../descriptions/description';

/** What the describing of one kind of declaration may ask of the whole resolution. */
export interface Resolver {
  readonly direction: Direction;
  /** Describes a part. It may still be in the making, so only its kind and its name can be relied on. */
  describe(ref: TypeRef, constraints?: Traits): Description;
  /** Makes the description of a declaration. What `rest` describes may lead back to it. */
  make<const Head extends { kind: Description['kind']; name: string }, Rest extends object>(
    declared: Declaration,
    head: Head,
    rest: () => Rest,
  ): Readonly<Head & DescriptionBase & Rest>;
}
