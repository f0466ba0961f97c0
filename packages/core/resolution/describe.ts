// Turns what an app declared, such as `Book`, `[String]` or a zod schema, into a `Description`.
import type { Direction, ModelClass, TypeRef } from '../declarations/body-type';
import { Composed, decimal } from '../declarations/composed-types';
import type { Traits } from '../declarations/constraints';
import { resolveForwardRef } from '../declarations/forward-ref';
import { isDecoratedByAnotherCopy } from '../declarations/metadata';
import { isModelClass } from '../declarations/model-decorators';
import { isShaped } from '../declarations/shaped-as';
import { StreamType } from '../declarations/stream-of';
import { DescribedType } from '../descriptions/described-type';
import {
  DEFAULT_TYPE_NAME,
  defineCyclic,
  type Declaration,
  type Description,
  type DescriptionBase,
  type DescriptionHead,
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

/** The finished descriptions of the types that were declared with no constraints. */
const cache: Record<Direction, WeakMap<object, Description>> = {
  request: new WeakMap(),
  response: new WeakMap(),
};

/**
 * Describes a type as it appears in a request or in a response. Throws if it is declared wrongly.
 */
export function describe(
  ref: TypeRef,
  direction: Direction,
  constraints: Traits = {},
): Description {
  const resolver = new TypeResolver(direction);
  const type = resolver.describe(ref, constraints, /* isRoot */ true);

  // The cache is filled last, so that a wrong declaration leaves no unfinished description in it.
  for (const [key, description] of resolver.uncached) cache[direction].set(key, description);
  return type;
}

/** Describes one type, together with all the types inside it. */
class TypeResolver implements Resolver {
  /** The descriptions that this resolver has begun. A recursive type finds itself here. */
  readonly uncached = new Map<object, Description>();

  constructor(readonly direction: Direction) {}

  describe(typeRef: TypeRef, traits: Traits = {}, isRoot = false): Description {
    const ref = resolveForwardRef(typeRef);
    if (ref instanceof DescribedType) return this.redescribe(ref.description, traits, isRoot);

    const { text, ...constraints } = traits;
    if (text !== undefined) {
      const unformatted = this.describe(ref, constraints, isRoot);
      return withTextFormat(unformatted, text, { ref, constraints: traits });
    }

    if (ref instanceof StreamType && !isRoot) {
      throw new Error('streamOf() can only be a whole body, and the same holds for importOf()');
    }

    if (isEmpty(constraints)) {
      const existing = this.uncached.get(ref) ?? cache[this.direction].get(ref);
      if (existing) return existing;
    }

    const type = this.describeByKind({ ref, constraints });
    checkConstraints(type, constraints);
    return type;
  }

  define<const Head extends DescriptionHead, Parts extends object>(
    declared: Declaration,
    head: Head,
    describeParts: () => Parts,
  ): Readonly<Head & DescriptionBase & Parts> {
    const register = (description: Description): void => {
      if (isEmpty(declared.constraints)) this.uncached.set(declared.ref, description);
    };
    return defineCyclic({ ...head, direction: this.direction, declared }, register, describeParts);
  }

  /** For a `BodyType` that is used as a type, maybe in the other direction or with constraints. */
  private redescribe(type: Description, traits: Traits, isRoot: boolean): Description {
    const { declared } = type;
    const isUnchanged = type.direction === this.direction && isEmpty(traits);
    if (!declared || isUnchanged) return type;
    return this.describe(declared.ref, { ...declared.constraints, ...traits }, isRoot);
  }

  private describeByKind(declared: Declaration): Description {
    const { ref, constraints } = declared;
    const scalar = SCALARS.get(ref);
    if (scalar) {
      const { name } = ref as ModelClass;
      return this.define(declared, { kind: 'scalar', name }, () => ({ scalar, constraints }));
    }
    if (ref === Object) {
      return this.define(declared, { kind: 'untyped', name: 'Object' }, () => ({}));
    }
    if (ref instanceof StreamType) {
      return describeList(declared, ref.streamedItem as TypeRef, this);
    }
    if (Array.isArray(ref) && ref.length === 1) {
      return describeList(declared, ref[0] as TypeRef, this);
    }
    if (ref instanceof Composed) {
      return describeComposed(declared, ref.definition, this);
    }
    if (isStandardSchema(ref)) {
      const head = { kind: 'schema', name: DEFAULT_TYPE_NAME } as const;
      return this.define(declared, head, () => describeSchema(ref, this.direction));
    }
    if (isModelClass(ref)) {
      return describeClass(declared, ref, this);
    }
    throw new Error(explainInvalidType(ref));
  }
}

function isEmpty(traits: Traits): boolean {
  return Object.keys(traits).length === 0;
}

/** Says what is wrong with something that was given as a type, and what to write in its place. */
function explainInvalidType(ref: TypeRef | undefined): string {
  if (ref === undefined) {
    return (
      'the type is undefined; name one, such as String, ' +
      'or for a class that is defined later, () => TheClass'
    );
  }
  if (ref === decimal) {
    return 'decimal needs its parentheses, as in decimal({ scale: 2 })';
  }
  if (Array.isArray(ref) || ref === Array) {
    return 'a list is written with its one item type, such as [Book]';
  }
  if (isShaped(ref)) {
    return 'this type can only be a whole body';
  }
  if (typeof ref !== 'function') {
    return (
      'this is no type; use String, Number, a class with @Field or a schema, ' +
      'and put any options after it'
    );
  }
  if (isDecoratedByAnotherCopy(ref)) {
    return (
      `${ref.name} has no @Field of this copy of conneg, but was decorated by another; ` +
      'leave conneg out of the bundle that holds the class, or run npm dedupe'
    );
  }
  if (Array.isArray(ref.prototype) || ref.prototype instanceof Array) {
    return `${ref.name} extends Array, so it needs @ListOf`;
  }
  return `${ref.name} has no @Field; declare its fields, or use Object for unchecked data`;
}
