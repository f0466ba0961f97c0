import type { Direction, TypeRef } from '../declarations/body-type';
import type { Traits } from '../declarations/constraints';
import type {
  Declaration,
  Description,
  DescriptionBase,
  DescriptionHead,
} from '../descriptions/description';

/** How the function that describes one kind of type calls back into `describe.ts`. */
export interface Resolver {
  readonly direction: Direction;
  /**
   * Describes a part of the type, such as a field's type. In a recursive type the result may be
   * unfinished, so only its kind and its name can be relied on.
   */
  describe(ref: TypeRef, constraints?: Traits): Description;
  /** Makes a declaration's description from `head` and its parts, which may refer back to it. */
  define<const Head extends DescriptionHead, Parts extends object>(
    declared: Declaration,
    head: Head,
    describeParts: () => Parts,
  ): Readonly<Head & DescriptionBase & Parts>;
}
