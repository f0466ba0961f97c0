import type { StandardSchemaV1 } from '@standard-schema/spec';
import type {
  BodyField,
  BodyType,
  Direction,
  ModelClass,
  TypeRef,
} from '../declarations/body-type';
import type { Constraints, Traits } from '../declarations/constraints';
import type { ModelOptions } from '../declarations/model-decorators';
import type { Spelling } from '../declarations/spelling';
import type { XmlTypeOptions } from '../declarations/xml-options';

/**
 * A declared type as it travels in one direction. It is frozen data, which may form cycles. What is done with each
 * kind stands in the file of its name in `kinds/`.
 */
export type Description =
  | ScalarDescription
  | UntypedDescription
  | ListDescription
  | ModelDescription
  | MapDescription
  | TaggedUnionDescription
  | MemberDescription
  | CustomDescription
  | FormattedDescription
  | SchemaDescription
  | TupleDescription
  | UntaggedUnionDescription;

/** A type together with the constraints that a field or a parameter gave it. */
export interface Declaration {
  readonly ref: TypeRef;
  readonly constraints: Traits;
}

export interface DescriptionBase {
  readonly name: string;
  readonly direction: Direction;
  /** Undefined for a part of a schema, which was never declared by itself. */
  readonly declared: Declaration | undefined;
  readonly warnings?: readonly Warning[];
}

/** Something that a program may mean, but that could let a secret out or a read-only value in. */
export interface Warning {
  /** The same object wherever the same thing is described, so that it is warned of once. */
  readonly about: object;
  /** Where it stands, if the declaration itself knows. Otherwise the route that uses it is named. */
  readonly place?: string;
  /** What is wrong, and the remedy. */
  readonly message: string;
}

export type Scalar = Exclude<BodyType['kind'], 'any' | 'model' | 'list'>;

export interface ScalarDescription extends DescriptionBase {
  readonly kind: 'scalar';
  readonly scalar: Scalar;
  readonly constraints: Constraints;
  /** In a schema, the values that it allows. They only tell the branches of a union apart. */
  readonly allowed?: readonly unknown[] | undefined;
  /** The same for its bounds and its pattern. */
  readonly isWithinBounds?: (value: unknown) => boolean;
}

export interface UntypedDescription extends DescriptionBase {
  readonly kind: 'untyped';
  /** For one end of a pipe: the keys that the other end keeps from travelling in this direction, at any depth. */
  readonly excludedKeys?: ReadonlySet<string>;
}

/** What a class adds to a list or a model. */
export interface ClassTraits {
  readonly instanceClass: ModelClass | undefined;
  /** The `validate` functions of the class and its ancestors. */
  readonly validators: readonly NonNullable<ModelOptions<never>['validate']>[];
}

export const NO_CLASS: ClassTraits = { instanceClass: undefined, validators: [] };

export interface ListDescription extends DescriptionBase, ClassTraits {
  readonly kind: 'list';
  readonly item: Description;
  readonly constraints: Constraints;
  /** An item may be null, as a schema can allow. */
  readonly keepsNull: boolean;
  /** Declared with `streamOf`. */
  readonly streamed: boolean;
  readonly xml?: XmlTypeOptions | undefined;
}

export interface FieldDescription extends Omit<BodyField, 'type'> {
  readonly type: Description;
  /** `null` is a value of the field. Otherwise it means that the field is absent. */
  readonly keepsNull: boolean;
  /** It is a getter with no setter. */
  readonly computed?: boolean;
}

export interface ModelDescription extends DescriptionBase, ClassTraits {
  readonly kind: 'model';
  /** Those that travel in its direction. */
  readonly fields: readonly FieldDescription[];
  /** What becomes of a key that is no field. `pass` leaves it for the schema to judge. */
  readonly unknownKeys: 'ignore' | 'refuse' | 'pass';
  /** The type of the keys that are passed, if a schema names one. */
  readonly rest?: Description | undefined;
  /** The wire names of the fields that don't travel in its direction. */
  readonly excludedNames: readonly string[];
  /** It has only the keys that were sent, as the body of a PATCH. */
  readonly partial?: boolean;
  /** The classes that declare its fields. An instance of a subclass of one may have more that are write-only. */
  readonly sources?: readonly ModelClass[];
  readonly xml?: XmlTypeOptions | undefined;
}

export interface MapDescription extends DescriptionBase {
  readonly kind: 'map';
  readonly values: Description;
  /** Where a schema says which keys it has. No other is written. */
  readonly hasKey?: ((key: string) => boolean) | undefined;
  /** It or a value may be null, as a schema can allow. */
  readonly keepsNull: boolean;
}

/** A `oneOf`. */
export interface TaggedUnionDescription extends DescriptionBase {
  readonly kind: 'taggedUnion';
  readonly discriminator: string;
  readonly members: readonly [MemberDescription, ...MemberDescription[]];
}

/** A model together with the tag that it has in a `oneOf`. */
export interface MemberDescription extends DescriptionBase {
  readonly kind: 'member';
  readonly discriminator: string;
  readonly tag: string;
  readonly model: Description;
  /** The class of its values, where that alone tells it from the other members. */
  readonly ownClass: ModelClass | undefined;
}

export interface CustomDescription extends DescriptionBase {
  readonly kind: 'custom';
  readonly wire: Description;
  readonly read: (wire: unknown) => unknown;
  readonly write: (value: unknown) => unknown;
}

/** A type together with its `text` option. */
export interface FormattedDescription extends DescriptionBase {
  readonly kind: 'formatted';
  readonly type: Description;
  readonly text: Spelling;
}

/** A schema's tuple or set. */
export interface TupleDescription extends DescriptionBase {
  readonly kind: 'tuple';
  /** By position. A write-only one is undefined in a response. */
  readonly items: readonly (Description | undefined)[];
  /** For the items after those. Without it, they are not written. */
  readonly rest: Description | undefined;
}

/** A schema's union, whose branches are told apart by the value itself. */
export interface UntaggedUnionDescription extends DescriptionBase {
  readonly kind: 'untaggedUnion';
  readonly branches: readonly Description[];
  /** All its objects as one, for data that could be any of them. */
  readonly anyObject: Description | undefined;
  /** The same for its lists. */
  readonly anyList: Description | undefined;
  /** Every branch is an object with fields, so a converter sees `anyObject`. */
  readonly onlyModels: boolean;
}

/** A Standard Schema, which validates in place of our own rules. */
export interface SchemaDescription extends DescriptionBase {
  readonly kind: 'schema';
  readonly schema: StandardSchemaV1;
  readonly jsonSchema: Readonly<Record<string, unknown>>;
  /** What its JSON Schema says of the data. */
  readonly shape: Description;
  /** What it says of its value as a whole, which holds for a field of this type. */
  readonly rootFlags: Pick<BodyField, 'nullable' | 'readOnly' | 'writeOnly'>;
  /** The paths of the first `max` values in an input that the schema is sure to refuse. */
  readonly findMisfits: (input: unknown, max: number) => (string | number)[][];
  /** There is a write-only field somewhere in it. */
  readonly hasSecrets: boolean;
}

/**
 * Makes a description whose parts may lead back to it. `head` is given to `remember` first, and has the rest by the time
 * anything but its name is looked at.
 */
export function defineCyclic<const Head extends DescriptionBase, Rest extends object>(
  head: Head,
  remember: (description: Description) => void,
  rest: () => Rest,
): Readonly<Head & Rest> {
  remember(head as DescriptionBase as Description);
  return Object.freeze(Object.assign(head, rest()));
}
