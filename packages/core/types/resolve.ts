import type { BodyType, Constraints, Direction } from './body-type';
import { checkConstraints, checkFieldNames, splitConstraints } from './check-declaration';
import { isModelClass, modelNotes, type FieldOptions, type ModelNote } from './model-decorators';
import { ResolvedType, type ResolvedField } from './resolved-type';
import { isShaped } from './shaped-as';
import { isStandardSchema, resolveSchema } from './standard-schema';
import { StreamType, type ModelClass, type TypeRef, type ValueOf } from './type-ref';
import { undefer } from './undefer';

const BUILT_IN = new Map<unknown, BodyType['kind']>([
  [String, 'string'],
  [Number, 'number'],
  [Boolean, 'boolean'],
  [Date, 'date'],
  [BigInt, 'bigint'],
  [Uint8Array, 'bytes'],
  [Object, 'any'],
]);

const resolved = { request: new WeakMap<object, ResolvedType>(), response: new WeakMap<object, ResolvedType>() };

/**
 * Resolves a type as it appears in a request or in a response. Throws if it is declared wrongly.
 *
 * @example bodyTypeOf(Book, 'response').fields.map((field) => field.name)
 */
export function bodyTypeOf<const R extends TypeRef>(type: R, direction: Direction): BodyType<ValueOf<R>> {
  return resolveType(type, direction) as BodyType as BodyType<ValueOf<R>>;
}

export function resolveType(ref: TypeRef, direction: Direction, constraints: Constraints = {}): ResolvedType {
  const resolution = new Resolution(direction);
  const type = resolution.resolve(ref, constraints, true);
  // Only now, so that a mistake leaves no half-built type behind.
  for (const [key, made] of resolution.made) resolved[direction].set(key, made);
  return type;
}

class Resolution {
  readonly made = new Map<object, ResolvedType>();

  constructor(private readonly direction: Direction) {}

  resolve(declared: TypeRef, constraints: Constraints, outermost = false): ResolvedType {
    const ref = undefer(declared);
    if (ref instanceof ResolvedType) {
      const type = ref;
      if (type.ref === type || (type.direction === this.direction && isEmpty(constraints))) return type;
      return this.resolve(type.ref, { ...type.item?.constraints, ...type.constraints, ...constraints }, outermost);
    }
    if (ref instanceof StreamType && !outermost) throw new Error('streamOf() can only be a whole body');
    const known = isEmpty(constraints) && (this.made.get(ref) ?? resolved[this.direction].get(ref));
    if (known) return known;
    const type = this.make(ref, constraints);
    checkConstraints(type, constraints);
    return type;
  }

  private make(ref: TypeRef, constraints: Constraints): ResolvedType {
    const kind = BUILT_IN.get(ref);
    if (kind) return Object.assign(this.start(kind, (ref as ModelClass).name, ref, constraints), { constraints });
    if (ref instanceof StreamType) {
      return Object.assign(this.list(ref, ref.streamedItem as TypeRef, constraints), { streamed: true });
    }
    if (Array.isArray(ref) && ref.length === 1) return this.list(ref, ref[0] as TypeRef, constraints);
    if (isStandardSchema(ref)) {
      const type = resolveSchema(ref, this.direction);
      this.made.set(ref, type);
      return type;
    }
    if (isModelClass(ref)) return this.decoratedClass(ref, constraints);
    throw new Error(whyNoType(ref));
  }

  private start(kind: BodyType['kind'], name: string, ref: TypeRef, constraints: Constraints): ResolvedType {
    const type = new ResolvedType(kind, name, this.direction, ref);
    if (isEmpty(constraints)) this.made.set(ref, type);
    return type;
  }

  private list(ref: TypeRef, item: TypeRef, constraints: Constraints, name?: string): ResolvedType {
    const type = this.start('list', name ?? 'List', ref, constraints);
    const [ofList, ofItem] = splitConstraints(constraints);
    type.constraints = ofList;
    type.item = this.resolve(item, ofItem);
    type.name = name ?? `${type.item.name}List`;
    return type;
  }

  private decoratedClass(ref: ModelClass, constraints: Constraints): ResolvedType {
    const notes = modelNotes.inherited(ref);
    const name = modelNotes.own(ref)?.options?.name ?? (ref.name || 'Model');
    const item = notes.findLast((note) => note.item)?.item;
    if (Array.isArray(construct(ref)) !== Boolean(item)) {
      throw new Error(
        item ? `${name} has @ListOf, so it must extend Array` : `${name} extends Array, so it needs @ListOf`,
      );
    }
    const type = item ? this.list(ref, item.type, constraints, name) : this.model(ref, name, notes, constraints);
    type.instanceClass = ref;
    type.validators = notes.flatMap((note) => note.options?.validate ?? []);
    return type;
  }

  private model(ref: ModelClass, name: string, notes: ModelNote[], constraints: Constraints): ResolvedType {
    const type = this.start('model', name, ref, constraints);
    const declared = new Map(notes.flatMap((note) => [...note.fields]));
    const fields = [...declared].map(([property, field]) => {
      try {
        return this.field(property, field.type, field.options);
      } catch (error) {
        throw new Error(`${name}.${property}: ${(error as Error).message}`, { cause: error });
      }
    });
    type.fields = fields.filter((field) => !(this.direction === 'request' ? field.readOnly : field.writeOnly));
    checkFieldNames(type);
    return type;
  }

  private field(property: string, ref: TypeRef, options: FieldOptions): ResolvedField {
    const { name, aliases, optional, nullable, readOnly, writeOnly, description, xml, ...constraints } = options;
    const type = this.resolve(ref, constraints);
    if (readOnly && writeOnly) throw new Error("a field can't be both readOnly and writeOnly");
    if (xml?.attribute && ['model', 'list', 'any'].includes(type.kind)) {
      throw new Error('only a single value can be an XML attribute');
    }
    return {
      name: name ?? property,
      property,
      aliases: aliases ?? [],
      type,
      optional: optional ?? false,
      nullable: nullable ?? false,
      readOnly: readOnly ?? false,
      writeOnly: writeOnly ?? false,
      description,
      xml: xml ?? {},
    };
  }
}

function isEmpty(constraints: Constraints): boolean {
  return Object.keys(constraints).length === 0;
}

function construct(type: ModelClass): object {
  try {
    return new type();
  } catch (error) {
    throw new Error(`${type.name} must be constructible with no arguments`, { cause: error });
  }
}

function whyNoType(ref: TypeRef | undefined): string {
  if (ref === undefined)
    return 'the type is undefined; name one, such as String, or for a class that is defined later, () => TheClass';
  if (Array.isArray(ref) || ref === Array) return 'a list is written with its one item type, such as [Book]';
  if (isShaped(ref)) return 'this type can only be a whole body';
  if (typeof ref !== 'function')
    return 'this is no type; use String, Number, a class with @Field or a schema, and put any options after it';
  if (Array.isArray(ref.prototype) || ref.prototype instanceof Array) {
    return `${ref.name} extends Array, so it needs @ListOf`;
  }
  return `${ref.name} has no @Field; declare its fields, or use Object for unchecked data`;
}
