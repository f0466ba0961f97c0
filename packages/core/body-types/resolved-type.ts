import { typesWithin } from '#internal';
import { Binding, type Binder, type BindingFault } from '../binding/binding';
import { Budget } from '../binding/budget';
import { UnwritableError, Writing, type PlainWriter } from '../binding/writing';
import type {
  BindOptions,
  BodyField,
  BodyType,
  DecimalRules,
  Direction,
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
import type { Description, FieldDescription, MemberDescription } from '../descriptions/description';
import { decimalOf, declarationOf, innerOf, wireKindOf } from '../descriptions/wire-kind';
import { compiler } from '../kinds/compiler';
import { omissibleBinder } from '../kinds/formatted';
import { emptyList } from '../kinds/list';
import { TextDialect } from '../text/text-dialect';
import { bindBody, checkDepth, reportableFaults, throwIfFaulty, type BindableType } from './bind';
import { fieldsOf } from './fields-of';
import { ReadContext } from './read-context';
import { Redactor } from './redactor';

interface ResolvedField extends BodyField {
  readonly type: ResolvedType;
}

/** A value, which counts only if there are no faults. */
export interface BindResult {
  readonly value: unknown;
  readonly faults: readonly BindingFault[] | undefined;
}

type TextBindOptions = BindOptions & { dialect?: TextDialect };

/**
 * Holds one `ResolvedType` for each description. Every request then gets the same object, so a
 * converter can use it as the key of its own cache.
 */
export class TypeCache {
  private readonly types = new WeakMap<Description, ResolvedType>();

  /** `maxDepth` is the depth limit of all the types in this cache. */
  constructor(readonly maxDepth: number) {}

  resolve(description: Description): ResolvedType {
    return this.types.get(description) ?? new ResolvedType(description, this);
  }

  /** A new `ResolvedType` calls this to add itself. */
  register(description: Description, type: ResolvedType): void {
    this.types.set(description, type);
  }
}

/** The one implementation of `BodyType`: a description, with its compiled binder and writer. */
export class ResolvedType extends DescribedType implements BodyType, BindableType {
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
  readonly choices: readonly unknown[] | undefined;
  /** @internal */
  readonly decimal: DecimalRules | undefined;
  readonly jsonSchema: Readonly<Record<string, unknown>> | undefined;
  /** Declared with `streamOf`. */
  readonly streamed: boolean;
  readonly binder: Binder;
  readonly maxDepth: number;

  private readonly writer: PlainWriter;
  private parameterBinder: Binder | undefined;
  /** The result of the `redactor` getter, once that has run. */
  private redactorCache: { readonly redactor: Redactor | undefined } | undefined;

  constructor(description: Description, cache: TypeCache) {
    super(description);
    // This comes first, since the type of a field or an item may lead back to this type.
    cache.register(description, this);

    const layers = layersOf(description);
    const innermost = layers.at(-1) as Description;
    const model = innermost.kind === 'model' ? innermost : undefined;
    const union = innermost.kind === 'taggedUnion' ? innermost : undefined;

    this.kind = wireKindOf(description);
    this.name = description.name;
    this.fields = fieldsOf(description).map((field) => resolveField(field, cache));
    this.item = innermost.kind === 'list' ? cache.resolve(innermost.item) : undefined;
    this.values = innermost.kind === 'map' ? cache.resolve(innermost.values) : undefined;
    this.discriminator = union?.discriminator;
    this.members = union ? resolveMembers(union.members, cache) : undefined;

    this.text = layers.find((layer) => layer.kind === 'formatted')?.text;
    this.xml = 'xml' in innermost ? innermost.xml : undefined;
    // An object in a schema counts as partial. It is the only model with no declaration.
    this.partial = model !== undefined && (model.partial === true || !model.declared);
    this.strict = model?.unknownKeys === 'refuse';
    this.constraints = 'constraints' in innermost ? innermost.constraints : {};
    this.choices =
      this.constraints.enum ?? ('allowed' in innermost ? innermost.allowed : undefined);
    this.decimal = decimalOf(description);
    this.jsonSchema = layers.find((layer) => layer.kind === 'schema')?.jsonSchema;
    this.streamed = description.kind === 'list' && description.streamed;

    this.binder = compiler.binder(description);
    this.maxDepth = cache.maxDepth;
    this.writer = compiler.writer(description);
  }

  get direction(): Direction {
    return this.description.direction;
  }

  /** Whether the type has a write-only field of its own, or is a schema with one at any depth. */
  get hasSecrets(): boolean {
    if (this.fields.some(({ writeOnly }) => writeOnly)) return true;

    const declaration = declarationOf(this.description);
    return declaration.kind === 'schema' && declaration.hasSecrets;
  }

  /** Set only if there is a write-only field anywhere in the type. */
  get redactor(): Redactor | undefined {
    if (!this.redactorCache) {
      const allTypes = typesWithin<ResolvedType>(this);
      const hasSecrets = allTypes.some((type) => type.hasSecrets);
      this.redactorCache = { redactor: hasSecrets ? new Redactor(allTypes) : undefined };
    }
    return this.redactorCache.redactor;
  }

  is(type: TypeRef): boolean {
    const { description, item } = this;
    const isDescribed = type instanceof DescribedType;
    if (isDescribed && type.description === description) return true;

    const ref = isDescribed ? type.description.declared?.ref : resolveForwardRef(type);
    if (ref !== undefined && ref === description.declared?.ref) return true;

    // `[Book]` and `streamOf(Book)` are new objects each time, so they are compared by their items.
    const isPlainList = description.kind === 'list' && !description.instanceClass;
    if (!isPlainList || !item) return false;
    if (ref instanceof StreamType) return this.streamed && item.is(ref.streamedItem as TypeRef);
    return Array.isArray(ref) && item.is(ref[0] as TypeRef);
  }

  fromPlain(data: unknown, options: BindOptions = {}): unknown {
    const value = this.bind(data, options);
    this.markValidated(value, options);
    return value;
  }

  fromText(data: unknown, options: TextBindOptions = {}): unknown {
    const value = this.bind(data, options, options.dialect ?? new TextDialect());
    this.markValidated(value, options);
    return value;
  }

  bindItems(options: TextBindOptions = {}): ItemBinding {
    const binding = new Binding(options, options.dialect, budgetFor(options));
    const { faults } = binding;
    const collector = compiler.collector(this.description, binding);

    return {
      add: (data): boolean => {
        checkDepth(data, this.maxDepth, 1);
        const faultsBefore = faults.length;
        collector.add(data);

        // The item's faults are located at once, while the converter still has its source.
        if (faults.length > faultsBefore) {
          for (const fault of faults.slice(faultsBefore)) {
            fault.place = options.locate?.(fault.path);
          }
        }
        return !binding.hasMaxFaults && !collector.isRefused;
      },

      finish: (): unknown => {
        const items = collector.finish();
        throwIfFaulty(this, binding);
        this.markValidated(items, options);
        return items;
      },
    };
  }

  /** As `fromPlain` or `fromText`, for a value that no converter returns, such as a parameter. */
  bind(data: unknown, options: BindOptions, dialect?: TextDialect): unknown {
    return bindBody(this, data, new Binding(options, dialect, budgetFor(options)));
  }

  /** As `bind`, but gives the faults instead of throwing them. */
  tryBind(data: unknown, options: BindOptions, dialect?: TextDialect): BindResult {
    checkDepth(data, this.maxDepth, 0);
    const binding = new Binding(options, dialect, budgetFor(options));
    const value = this.binder(data, binding);

    if (binding.faults.length === 0) return { value, faults: undefined };
    return { value: undefined, faults: reportableFaults(this, binding) };
  }

  /** As `bind`, for a parameter's text. Gives `UNSET` where `text.parse` says that it is absent. */
  bindParameter(data: unknown, dialect: TextDialect): unknown {
    const { description, maxDepth, redactor } = this;
    this.parameterBinder ??= omissibleBinder(description, compiler);
    const binding = new Binding({}, dialect, budgetFor({}));
    return bindBody({ binder: this.parameterBinder, maxDepth, redactor }, data, binding);
  }

  /** Validates a converter's result, except for the parts that `fromPlain` or `fromText` made. */
  validate(value: unknown, context: ReadContext, index?: number): unknown {
    if (context.takeValidated(value, this.description)) return value;

    const isValidated = (part: unknown, type: Description): boolean =>
      context.takeValidated(part, type);
    const binding = new Binding({ index }, undefined, new Budget(context.limits), isValidated);
    return bindBody(this, value, binding);
  }

  toPlain(value: unknown, options?: PlainOptions): unknown {
    try {
      return this.writer(value, new Writing(options));
    } catch (error) {
      throw error instanceof UnwritableError ? error.toTypeError() : error;
    }
  }

  /** A list of the declared class, with no items yet. */
  emptyList(): unknown[] {
    return this.description.kind === 'list' ? emptyList(this.description) : [];
  }

  /** Records a bound value, so that `validate` skips it in the converter's result. */
  private markValidated(value: unknown, options: BindOptions): void {
    // Only a built-in converter passes `limits`. Its result needs no record, unless a user's
    // converter has called it: that one has a `ReadContext`, and its result is validated.
    const isBuiltInRead = options.limits !== undefined && !ReadContext.current;
    // Validating a scalar again changes nothing.
    if (isBuiltInRead || this.description.kind === 'scalar') return;

    ReadContext.addValidated(value, this.description);
  }
}

/** A type and the types that it wraps, outermost first: a `text` option, a schema, its shape. */
function layersOf(description: Description): Description[] {
  const inner = innerOf(description);
  return inner ? [description, ...layersOf(inner)] : [description];
}

/** Keeps only the options of `@Field`, so that a library can redeclare a field by a spread. */
function resolveField(field: FieldDescription, cache: TypeCache): ResolvedField {
  const { keepsNull, computed, ...fieldOptions } = field;
  return { ...fieldOptions, type: cache.resolve(field.type) };
}

function resolveMembers(
  members: readonly MemberDescription[],
  cache: TypeCache,
): Map<string, ResolvedType> {
  return new Map(members.map((member) => [member.tag, cache.resolve(member)]));
}

function budgetFor({ limits = ReadContext.current?.limits }: BindOptions): Budget {
  return new Budget(limits);
}
