import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { BodyField, BodyType, Direction, ModelClass, TypeRef } from '../declarations/body-type';
import type { Constraints } from '../declarations/constraints';
import type { ModelOptions } from '../declarations/model-decorators';

/**
 * A declared type as it travels in one direction. It is frozen data, which may form cycles. What is done with each
 * kind stands in the file of its name in `kinds/`.
 */
export type Description =
  ScalarDescription | UntypedDescription | ListDescription | ModelDescription | MixedDescription | SchemaDescription;

/** A type together with the constraints that a field or a parameter gave it. */
export interface Declaration {
  readonly ref: TypeRef;
  readonly constraints: Constraints;
}

export interface Identity {
  readonly name: string;
  readonly direction: Direction;
  /** Undefined for a part of a schema, which was never declared by itself. */
  readonly declared: Declaration | undefined;
}

export type Scalar = Exclude<BodyType['kind'], 'any' | 'model' | 'list'>;

export interface ScalarDescription extends Identity {
  readonly kind: 'scalar';
  readonly scalar: Scalar;
  readonly constraints: Constraints;
}

export interface UntypedDescription extends Identity {
  readonly kind: 'untyped';
}

/** What a class adds to a list or a model. */
export interface ClassTraits {
  readonly instanceClass: ModelClass | undefined;
  /** The `validate` functions of the class and its ancestors. */
  readonly validators: readonly NonNullable<ModelOptions<never>['validate']>[];
}

export const NO_CLASS: ClassTraits = { instanceClass: undefined, validators: [] };

export interface ListDescription extends Identity, ClassTraits {
  readonly kind: 'list';
  readonly item: Description;
  readonly constraints: Constraints;
  /** An item may be null, as a schema can allow. */
  readonly keepsNull: boolean;
  /** Declared with `streamOf`. */
  readonly streamed: boolean;
}

export interface FieldDescription extends Omit<BodyField, 'type'> {
  readonly type: Description;
}

export interface ModelDescription extends Identity, ClassTraits {
  readonly kind: 'model';
  /** Those that travel in its direction. */
  readonly fields: readonly FieldDescription[];
  /** What becomes of a key that is no field. `pass` leaves it for the schema to judge. */
  readonly otherKeys: 'ignore' | 'pass';
}

/** A schema's record, tuple or union of several kinds. */
export interface MixedDescription extends Identity {
  readonly kind: 'mixed';
  /** For an object with named fields. */
  readonly model: Description | undefined;
  /** For the values of a record. */
  readonly values: Description | undefined;
  /** For a list's items by their position. The last is for all the rest. */
  readonly items: readonly Description[];
}

/** A Standard Schema, which validates in place of our own rules. */
export interface SchemaDescription extends Identity {
  readonly kind: 'schema';
  readonly schema: StandardSchemaV1;
  readonly jsonSchema: Readonly<Record<string, unknown>>;
  /** What its JSON Schema says of the data. */
  readonly shape: Description;
}

/**
 * Makes a description whose parts may lead back to it. `head` is given to `remember` first, and has the rest by the time
 * anything but its name is looked at.
 */
export function tie<const Head extends Identity, Rest extends object>(
  head: Head,
  remember: (description: Description) => void,
  rest: () => Rest,
): Readonly<Head & Rest> {
  remember(head as Identity as Description);
  return Object.freeze(Object.assign(head, rest()));
}
