import type { Direction, ModelClass, TypeRef } from '../declarations/body-type';
import { Composed } from '../declarations/composed-types';
import type { Traits } from '../declarations/constraints';
import { isModelClass } from '../declarations/model-decorators';
import { isShaped } from '../declarations/shaped-as';
import { StreamType } from '../declarations/stream-of';
import { resolveForwardRef } from '../declarations/forward-ref';
import { DescribedType } from '../descriptions/described-type';
import {
  defineCyclic,
  type Declaration,
  type Description,
  type DescriptionBase,
  type Scalar,
} from '../descriptions/description';
import { withTextFormat } from '../descriptions/text-format';
import { describeSchema, isStandardSchema } from '../schemas/describe-schema';
import { checkConstraints } from './check-declaration';
import { describeClass } from './describe-class';
import { describeComposed } from './describe-composed';
import { describeList } from './describe-list';
import type { Resolver } from './resolver';

const SCALARS = new Map<unknown, Scalar>([
  [String, 'string'],
  [Number, 'number'],
  [Boolean, 'boolean'],
  [Date, 'date'],
  [BigInt, 'bigint'],
  [Uint8Array, 'bytes'],
]);

const known = {
  request: new WeakMap<object, Description>(),
  response: new WeakMap<object, Description>(),
};

/** Describes a type as it appears in a request or in a response. Throws if it is declared wrongly. */
export function describe(
  ref: TypeRef,
  direction: Direction,
  constraints: Traits = {},
): Description {
  const resolution = new Resolution(direction);
  const type = resolution.describe(ref, constraints, true);
  // Only now, so that a mistake leaves no half-built type behind.
  for (const [key, made] of resolution.made) known[direction].set(key, made);
  return type;
}

class Resolution implements Resolver {
  readonly made = new Map<object, Description>();

  constructor(readonly direction: Direction) {}

  describe(given: TypeRef, constraints: Traits = {}, outermost = false): Description {
    const ref = resolveForwardRef(given);
    if (ref instanceof DescribedType)
      return this.describeAgain(ref.description, constraints, outermost);
    const { text, ...others } = constraints;
    if (text !== undefined)
      return withTextFormat(this.describe(ref, others, outermost), text, { ref, constraints });
    if (ref instanceof StreamType && !outermost)
      throw new Error('streamOf() can only be a whole body');
    const earlier = isEmpty(others) && (this.made.get(ref) ?? known[this.direction].get(ref));
    if (earlier) return earlier;
    const type = this.describeNew({ ref, constraints: others });
    checkConstraints(type, others);
    return type;
  }

  make<const Head extends { kind: Description['kind']; name: string }, Rest extends object>(
    declared: Declaration,
    head: Head,
    rest: () => Rest,
  ): Readonly<Head & DescriptionBase & Rest> {
    const remember = (type: Description): void => {
      if (isEmpty(declared.constraints)) this.made.set(declared.ref, type);
    };
    return defineCyclic({ ...head, direction: this.direction, declared }, remember, rest);
  }

  private describeAgain(type: Description, constraints: Traits, outermost: boolean): Description {
    const { declared } = type;
    if (!declared || (type.direction === this.direction && isEmpty(constraints))) return type;
    return this.describe(declared.ref, { ...declared.constraints, ...constraints }, outermost);
  }

  private describeNew(declared: Declaration): Description {
    const { ref, constraints } = declared;
    const scalar = SCALARS.get(ref);
    if (scalar) {
      return this.make(declared, { kind: 'scalar', name: (ref as ModelClass).name }, () => ({
        scalar,
        constraints,
      }));
    }
    if (ref === Object) return this.make(declared, { kind: 'untyped', name: 'Object' }, () => ({}));
    if (ref instanceof StreamType) return describeList(declared, ref.streamedItem as TypeRef, this);
    if (Array.isArray(ref) && ref.length === 1)
      return describeList(declared, ref[0] as TypeRef, this);
    if (ref instanceof Composed) return describeComposed(declared, ref.definition, this);
    if (isStandardSchema(ref)) {
      return this.make(declared, { kind: 'schema', name: 'Item' }, () =>
        describeSchema(ref, this.direction),
      );
    }
    if (isModelClass(ref)) return describeClass(declared, ref, this);
    throw new Error(whyNoType(ref));
  }
}

function isEmpty(constraints: Traits): boolean {
  return Object.keys(constraints).length === 0;
}

/** What is wrong with something that was given as a type. */
function whyNoType(ref: TypeRef | undefined): string {
  if (ref === undefined)
    return 'the type is undefined; name one, such as String, or for a class that is defined later, () => TheClass';
  if (Array.isArray(ref) || ref === Array)
    return 'a list is written with its one item type, such as [Book]';
  if (isShaped(ref)) return 'this type can only be a whole body';
  if (typeof ref !== 'function')
    return 'this is no type; use String, Number, a class with @Field or a schema, and put any options after it';
  if (Array.isArray(ref.prototype) || ref.prototype instanceof Array) {
    return `${ref.name} extends Array, so it needs @ListOf`;
  }
  return `${ref.name} has no @Field; declare its fields, or use Object for unchecked data`;
}
