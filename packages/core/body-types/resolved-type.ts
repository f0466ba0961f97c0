import { typesWithin } from '#internal';
import { Binding, type Binder } from '../binding/binding';
import { Budget } from '../binding/budget';
import { Unwritable, Writing, type PlainWriter } from '../binding/writing';
import type {
  BindOptions,
  BodyField,
  BodyType,
  ItemBinding,
  PlainOptions,
  TypeRef,
} from '../declarations/body-type';
import type { Constraints } from '../declarations/constraints';
import type { Spelling } from '../declarations/spelling';
import { StreamType } from '../declarations/stream-of';
import { resolveForwardRef } from '../declarations/forward-ref';
import type { XmlTypeOptions } from '../declarations/xml-options';
import { DescribedType } from '../descriptions/described-type';
import type { Description, FieldDescription } from '../descriptions/description';
import { declarationOf, innerOf, wireKindOf } from '../descriptions/wire-kind';
import { compiler } from '../kinds/compiler';
import { emptyList } from '../kinds/list';
import { TextDialect } from '../text/text-dialect';
import { bind, refuseDeep, unlessFaulty, type BindRules } from './bind';
import { fieldsOf } from './fields-of';
import { ReadContext } from './read-context';
import { Redactor } from './redactor';

interface ResolvedField extends BodyField {
  readonly type: ResolvedType;
}

/** Where a type is read: under which limit, and among which other types. */
export interface TypeCache {
  readonly maxDepth: number;
  /** The scope's type for a description, which from now on is `type`. */
  register(description: Description, type: ResolvedType): void;
  typeOf(description: Description): ResolvedType;
}

/** The one implementation of `BodyType`: a description, together with what the kinds make of it. */
export class ResolvedType extends DescribedType implements BodyType, BindRules {
  readonly kind: BodyType['kind'];
  readonly name: string;
  readonly fields: readonly ResolvedField[];
  readonly item: ResolvedType | undefined;
  readonly values: ResolvedType | undefined;
  readonly discriminator: string | undefined;
  readonly members: ReadonlyMap<string, ResolvedType> | undefined;
  readonly text: Spelling | undefined;
  readonly xml: XmlTypeOptions | undefined;
  readonly partial: boolean;
  readonly strict: boolean;
  readonly constraints: Constraints;
  readonly jsonSchema: Readonly<Record<string, unknown>> | undefined;
  /** Declared with `streamOf`. */
  readonly streamed: boolean;
  readonly binder: Binder;
  readonly maxDepth: number;

  private readonly writer: PlainWriter;
  private secrecy: { readonly redactor: Redactor | undefined } | undefined;

  constructor(description: Description, scope: TypeCache) {
    super(description);
    // Before its parts, which may lead back to it.
    scope.register(description, this);
    const layers = [description];
    for (let inner = innerOf(description); inner; inner = innerOf(inner)) layers.push(inner);
    const data = layers.at(-1) as Description;
    const union = data.kind === 'taggedUnion' ? data : undefined;
    this.kind = wireKindOf(description);
    this.name = description.name;
    this.fields = fieldsOf(description).map((field) =>
      publicField(field, scope.typeOf(field.type)),
    );
    this.item = data.kind === 'list' ? scope.typeOf(data.item) : undefined;
    this.values = data.kind === 'map' ? scope.typeOf(data.values) : undefined;
    this.discriminator = union?.discriminator;
    this.members =
      union && new Map(union.members.map((member) => [member.tag, scope.typeOf(member)]));
    this.text = layers.find((layer) => layer.kind === 'formatted')?.text;
    this.xml = 'xml' in data ? data.xml : undefined;
    // Only a part of a schema was never declared.
    this.partial = data.kind === 'model' && (data.partial === true || !data.declared);
    this.strict = data.kind === 'model' && data.unknownKeys === 'refuse';
    this.constraints = 'constraints' in data ? data.constraints : {};
    this.jsonSchema = layers.find((layer) => layer.kind === 'schema')?.jsonSchema;
    this.streamed = description.kind === 'list' && description.streamed;
    this.binder = compiler.binder(description);
    this.maxDepth = scope.maxDepth;
    this.writer = compiler.writer(description);
  }

  /** Whether it has a write-only field of its own, or is a schema with one anywhere. */
  get hasSecrets(): boolean {
    const declared = declarationOf(this.description);
    return (
      this.fields.some(({ writeOnly }) => writeOnly) ||
      (declared.kind === 'schema' && declared.hasSecrets)
    );
  }

  get redactor(): Redactor | undefined {
    this.secrecy ??= {
      redactor: typesWithin<ResolvedType>(this).some((part) => part.hasSecrets)
        ? new Redactor(typesWithin<ResolvedType>(this))
        : undefined,
    };
    return this.secrecy.redactor;
  }

  is(type: TypeRef): boolean {
    const { description, item } = this;
    if (type instanceof DescribedType && type.description === description) return true;
    const ref =
      type instanceof DescribedType ? type.description.declared?.ref : resolveForwardRef(type);
    if (ref !== undefined && ref === description.declared?.ref) return true;
    if (!item || description.kind !== 'list' || description.instanceClass) return false;
    if (ref instanceof StreamType) return this.streamed && item.is(ref.streamedItem as TypeRef);
    return Array.isArray(ref) && item.is(ref[0] as TypeRef);
  }

  fromPlain(data: unknown, options: BindOptions = {}): unknown {
    return this.asValidated(this.bind(data, options), options);
  }

  fromText(data: unknown, options: BindOptions & { dialect?: TextDialect } = {}): unknown {
    return this.asValidated(
      this.bind(data, options, options.dialect ?? new TextDialect()),
      options,
    );
  }

  bindItems(options: BindOptions & { dialect?: TextDialect } = {}): ItemBinding {
    const binding = new Binding(options, options.dialect, budgetFor(options));
    const { faults } = binding;
    const collector = compiler.collector(this.description, binding);
    return {
      add: (data): boolean => {
        refuseDeep(data, this.maxDepth, 1);
        const count = faults.length;
        collector.add(data);
        // Now, while the converter still has the item's source.
        if (faults.length > count)
          for (const fault of faults.slice(count)) fault.place = options.locate?.(fault.path);
        return !binding.full && !collector.isDone;
      },
      finish: () => this.asValidated(unlessFaulty(collector.finish(), this, binding), options),
    };
  }

  /** As `fromPlain` or `fromText`, for a value that no converter will hand in. */
  bind(data: unknown, options: BindOptions, dialect?: TextDialect): unknown {
    return bind(this, data, new Binding(options, dialect, budgetFor(options)));
  }

  /** Validates what a converter returned, except for the parts that `fromPlain` or `fromText` made. */
  validate(value: unknown, read: ReadContext, index?: number): unknown {
    if (read.takeValidated(value, this.description)) return value;
    const isValidated = (part: unknown, type: Description): boolean =>
      read.takeValidated(part, type);
    return bind(
      this,
      value,
      new Binding({ index }, undefined, new Budget(read.limits), isValidated),
    );
  }

  toPlain(value: unknown, options?: PlainOptions): unknown {
    try {
      return this.writer(value, new Writing(options));
    } catch (error) {
      throw error instanceof Unwritable ? error.explain() : error;
    }
  }

  /** A list of the declared class, with no items yet. */
  emptyList(): unknown[] {
    return this.description.kind === 'list' ? emptyList(this.description) : [];
  }

  private asValidated(value: unknown, options: BindOptions): unknown {
    // A built-in converter's result is not validated again, and to validate a single value again changes nothing.
    const isBuiltInRead = options.limits !== undefined && !ReadContext.current;
    if (!isBuiltInRead && this.description.kind !== 'scalar')
      ReadContext.addValidated(value, this.description);
    return value;
  }
}

function budgetFor({ limits = ReadContext.current?.limits }: BindOptions): Budget {
  return new Budget(limits);
}

/** Only what is also an option of `@Field`, so that a library can declare the field again by spreading it. */
function publicField(
  { keepsNull, computed, ...field }: FieldDescription,
  type: ResolvedType,
): ResolvedField {
  return { ...field, type };
}
