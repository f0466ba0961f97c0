import type { StandardSchemaV1 } from '@standard-schema/spec';
import { bind } from '../binding/bind';
import type { Binder } from '../binding/binding';
import { compileBinder } from '../binding/compile-binder';
import { compileToPlain, type ToPlain } from '../binding/to-plain';
import { DEFAULT_LIMITS } from '../limits';
import { TextDialect } from '../text/text-dialect';
import type { BindOptions, BodyField, BodyType, Constraints, Direction } from './body-type';
import type { ModelOptions } from './model-decorators';
import { undefer } from './undefer';
import { StreamType, type ModelClass, type TypeRef } from './type-ref';

export interface ResolvedField extends BodyField {
  readonly type: ResolvedType;
}

/** What a schema's record, tuple or mixed union declares, so that the objects inside it keep to their fields too. */
export interface Parts {
  /** For an object with named fields. */
  readonly model: ResolvedType | undefined;
  /** For the values of a record. */
  readonly values: ResolvedType | undefined;
  /** For a list's items by their position. The last is for all the rest. */
  readonly items: readonly ResolvedType[];
}

/** The one implementation of `BodyType`. Its parts are filled in after it is made, so that types can form cycles. */
export class ResolvedType implements BodyType {
  /** What was declared. A part of a schema was never declared, and stands for itself. */
  readonly ref: TypeRef;
  fields: readonly ResolvedField[] = [];
  item: ResolvedType | undefined = undefined;
  constraints: Constraints = {};
  jsonSchema: Record<string, unknown> | undefined = undefined;
  /** Declared with `streamOf`. */
  streamed = false;
  /** The class of a model's or a list's instances. */
  instanceClass: ModelClass | undefined = undefined;
  /** The `validate` functions of the class and its ancestors. */
  validators: readonly NonNullable<ModelOptions<never>['validate']>[] = [];
  /** The Standard Schema that validates in place of our own rules. */
  schema: StandardSchemaV1 | undefined = undefined;
  /** As the item of a schema's list, it may be null. */
  keepsNull = false;
  /** As an object of a schema, it refuses or keeps undeclared keys, so it must see them. */
  judgesOtherKeys = false;
  parts: Parts | undefined = undefined;
  maxDepth = DEFAULT_LIMITS.depth;

  private compiledBinder: Binder | undefined = undefined;
  private compiledToPlain: ToPlain | undefined = undefined;

  constructor(
    readonly kind: BodyType['kind'],
    public name: string,
    readonly direction: Direction,
    ref?: TypeRef,
  ) {
    this.ref = ref ?? this;
  }

  get binder(): Binder {
    return (this.compiledBinder ??= compileBinder(this));
  }

  get plainWriter(): ToPlain {
    return (this.compiledToPlain ??= compileToPlain(this));
  }

  is(type: TypeRef): boolean {
    const ref = undefer(type instanceof ResolvedType ? type.ref : type);
    if (ref === this.ref) return true;
    if (!this.item || this.instanceClass || this.jsonSchema) return false;
    if (ref instanceof StreamType) return this.streamed && this.item.is(ref.streamedItem as TypeRef);
    return Array.isArray(ref) && this.item.is(ref[0] as TypeRef);
  }

  fromPlain(data: unknown, options: BindOptions = {}): unknown {
    return bind(this, data, options, undefined);
  }

  fromText(data: unknown, options: BindOptions & { dialect?: TextDialect } = {}): unknown {
    return bind(this, data, options, options.dialect ?? new TextDialect());
  }

  toPlain(value: unknown): unknown {
    return this.plainWriter(value);
  }

  /** This type for a route with its own depth limit, which so holds in every converter's `fromPlain`. */
  limitedTo(maxDepth: number): ResolvedType {
    if (maxDepth === this.maxDepth) return this;
    const item = this.item && Object.assign(Object.create(this.item) as ResolvedType, { maxDepth });
    return Object.assign(Object.create(this) as ResolvedType, { maxDepth, item });
  }
}
