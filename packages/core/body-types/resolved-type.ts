import { Binding, type Binder } from '../binding/binding';
import { Unwritable, type PlainWriter } from '../binding/writing';
import type { BindOptions, BodyField, BodyType, TypeRef } from '../declarations/body-type';
import type { Constraints } from '../declarations/constraints';
import { StreamType } from '../declarations/stream-of';
import { undefer } from '../declarations/undefer';
import { Described } from '../descriptions/described';
import type { Description } from '../descriptions/description';
import { wireKindOf } from '../descriptions/wire-kind';
import { compiler } from '../kinds/compiler';
import { emptyList } from '../kinds/list';
import { TextDialect } from '../text/text-dialect';
import { bind } from './bind';
import { Receipts } from './receipts';

/** Where a type is read: under which limit, and among which other types. */
export interface TypeScope {
  readonly maxDepth: number;
  /** The scope's type for a description, which from now on is `type`. */
  register(description: Description, type: ResolvedType): void;
  typeOf(description: Description): ResolvedType;
}

/** The one implementation of `BodyType`: a description, together with what the kinds make of it. */
export class ResolvedType extends Described implements BodyType {
  readonly kind: BodyType['kind'];
  readonly name: string;
  readonly fields: readonly BodyField[];
  readonly item: ResolvedType | undefined;
  readonly constraints: Constraints;
  readonly jsonSchema: Readonly<Record<string, unknown>> | undefined;
  /** Declared with `streamOf`. */
  readonly streamed: boolean;

  private readonly binder: Binder;
  private readonly writer: PlainWriter;
  private readonly receipts: Receipts;

  constructor(
    description: Description,
    private readonly scope: TypeScope,
  ) {
    super(description);
    // Before its parts, which may lead back to it.
    scope.register(description, this);
    const { fields = [], item, constraints = {}, jsonSchema } = compiler.outline(description);
    this.kind = wireKindOf(description);
    this.name = description.name;
    this.fields = fields.map((field) => ({ ...field, type: scope.typeOf(field.type) }));
    this.item = item && scope.typeOf(item);
    this.constraints = constraints;
    this.jsonSchema = jsonSchema;
    this.streamed = description.kind === 'list' && description.streamed;
    this.binder = compiler.binder(description);
    this.writer = compiler.writer(description);
    this.receipts = Receipts.of(description);
  }

  is(type: TypeRef): boolean {
    const { description, item } = this;
    if (type instanceof Described && type.description === description) return true;
    const ref = type instanceof Described ? type.description.declared?.ref : undefer(type);
    if (ref !== undefined && ref === description.declared?.ref) return true;
    if (!item || description.kind !== 'list' || description.instanceClass) return false;
    if (ref instanceof StreamType) return this.streamed && item.is(ref.streamedItem as TypeRef);
    return Array.isArray(ref) && item.is(ref[0] as TypeRef);
  }

  fromPlain(data: unknown, options: BindOptions = {}): unknown {
    return this.withReceipt(this.bind(data, options));
  }

  fromText(data: unknown, options: BindOptions & { dialect?: TextDialect } = {}): unknown {
    return this.withReceipt(this.bind(data, options, options.dialect ?? new TextDialect()));
  }

  /** As those two, for a value that no converter will hand in. */
  bind(data: unknown, options: BindOptions, dialect?: TextDialect): unknown {
    return bind(this.binder, data, new Binding(dialect), options, this.scope.maxDepth);
  }

  /** Validates what a converter returned, except for the parts that `fromPlain` or `fromText` made. */
  validate(value: unknown, options: BindOptions = {}): unknown {
    if (this.receipts.redeem(value)) return value;
    const binding = new Binding(undefined, (part, type) => Receipts.of(type).redeem(part));
    return bind(this.binder, value, binding, options, this.scope.maxDepth);
  }

  toPlain(value: unknown): unknown {
    try {
      return this.writer(value);
    } catch (error) {
      throw error instanceof Unwritable ? error.explain() : error;
    }
  }

  /** A list of the declared class, with no items yet. */
  emptyList(): unknown[] {
    return this.description.kind === 'list' ? emptyList(this.description) : [];
  }

  private withReceipt(value: unknown): unknown {
    this.receipts.issue(value);
    return value;
  }
}
