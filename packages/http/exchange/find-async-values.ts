// Searches what a handler returned or threw for async values: promises, streams and generators.
// The search follows the response's type alongside the value, and so knows whether the response
// would send each of them. `ResultResources` says what is done with them.
import { types } from 'node:util';
import { bodyTypeOf, classOf, HttpError, isModelClass, type BodyType, type TypeRef } from '#core';
import { isObject, isPlainObject, type Dictionary } from '#internal';
import { entityOfError, ResponseEntity } from '../declarations/response-entity';

/** The type that a value is sent as. Undefined if it is not sent, as in an undeclared property. */
type SentType = BodyType | undefined;
type PropertyTypeLookup = (key: string) => SentType;
type OnFound = (asyncValue: object, type: SentType) => void;

/** An object that the search has yet to visit. */
interface SearchNode {
  readonly value: object;
  readonly type: SentType;
  /** Whether it was reached through an instance of a class that is not data, by `isData`. */
  readonly isInUnknownInstance: boolean;
}

/** The type `Object`, as which any value can be sent. */
export const ANY_TYPE = bodyTypeOf(Object, 'response');

/**
 * How many objects are searched behind one object's undeclared properties. Without a limit, these
 * could lead to everything that the app holds.
 */
const MAX_UNSENT_OBJECTS = 10_000;

const BUILT_IN_TYPES = [Object, String, Number, Boolean, Date, BigInt, Uint8Array];

const NO_PROPERTY_IS_SENT: PropertyTypeLookup = () => undefined;
const lookupsByModel = new WeakMap<object, PropertyTypeLookup>();

/** Calls `onFound` for each async value in `root`. It runs no getter that writing wouldn't run. */
export function findAsyncValues(root: unknown, type: SentType, onFound: OnFound): void {
  if (!isObject(root) || ArrayBuffer.isView(root)) return;
  new AsyncValueSearch({ value: root, type, isInUnknownInstance: false }, onFound).run();
}

/** A depth-first search. It has its own stack, since a value may be nested to any depth. */
class AsyncValueSearch {
  private readonly stack: SearchNode[];
  // Two sets, since an object that was first met where it isn't sent may be sent elsewhere.
  private readonly visitedAsSent = new Set<object>();
  private readonly visitedAsUnsent = new Set<object>();
  /** How many unsent objects have been met since the last visit to one that is sent. */
  private unsentCount = 0;

  constructor(
    root: SearchNode,
    private readonly onFound: OnFound,
  ) {
    this.stack = [root];
  }

  run(): void {
    for (let node = this.stack.pop(); node; node = this.stack.pop()) this.visit(node);
  }

  private visit(node: SearchNode): void {
    const { value, type } = node;
    const visited = type ? this.visitedAsSent : this.visitedAsUnsent;
    const stackSizeBefore = this.stack.length;
    if (type) this.unsentCount = 0;

    try {
      if (isAsyncValue(value)) this.onFound(value, type);
      else if (!visited.has(value)) this.descendInto(node);
    } catch {
      // A getter or a proxy threw, so whatever lies behind it is out of reach.
    }

    // An object with only primitive values, such as a table's row, can't be part of a cycle. Not
    // remembering it keeps the set small.
    const hasChildren = this.stack.length > stackSizeBefore;
    if (hasChildren) visited.add(value);
  }

  private descendInto({ value, type, isInUnknownInstance }: SearchNode): void {
    if (isData(value, type)) {
      this.pushChildren(value, type, isInUnknownInstance);
      return;
    }

    // An event emitter, or an unknown instance inside another, may be something that the whole app
    // shares, such as a database's connection pool.
    const mayBeShared = isInUnknownInstance || 'emit' in value;
    if (!mayBeShared) this.pushChildren(value, type, true);
  }

  private pushChildren(parent: object, type: SentType, isInUnknownInstance: boolean): void {
    if (parent instanceof ResponseEntity) {
      this.push(parent.parts.raw ?? parent.content, type, isInUnknownInstance);
      return;
    }
    if (parent instanceof HttpError) {
      this.push(parent.extensions, type ? ANY_TYPE : undefined, isInUnknownInstance);
      return;
    }

    const containerType = type && hasKnownStructure(type) ? type : undefined;
    if (isCollection(parent)) {
      const itemType = containerType ? itemTypeOf(containerType) : undefined;
      this.pushItems(parent.values(), itemType, isInUnknownInstance);
      return;
    }

    this.pushProperties(parent, containerType, isInUnknownInstance);

    // An error that a method of `ResponseEntity` threw leads to that entity, and so to its body.
    const mayBeError = 'stack' in parent;
    if (mayBeError) this.push(entityOfError.get(parent), type, isInUnknownInstance);
  }

  private pushItems(items: Iterable<unknown>, type: SentType, isInUnknownInstance: boolean): void {
    const declared = type?.kind === 'model' ? type.fields.map(({ property }) => property) : [];
    for (const item of items) {
      try {
        if (isFlatRow(item, declared)) continue;
      } catch {
        // A getter or a proxy threw. The items after this one must still be searched.
      }
      this.push(item, type, isInUnknownInstance);
    }
  }

  private pushProperties(parent: object, type: SentType, isInUnknownInstance: boolean): void {
    const typeOfProperty = type ? propertyTypesOf(parent, type) : NO_PROPERTY_IS_SENT;
    for (const key in parent) {
      const propertyType = typeOfProperty(key);
      // A property that isn't sent is read by its descriptor, so that no getter runs.
      const child: unknown = propertyType
        ? (parent as Dictionary)[key]
        : Object.getOwnPropertyDescriptor(parent, key)?.value;
      this.push(child, propertyType, isInUnknownInstance);
    }
  }

  private push(value: unknown, type: SentType, isInUnknownInstance: boolean): void {
    if (!isObject(value) || ArrayBuffer.isView(value) || value instanceof Date) return;

    if (!type) {
      this.unsentCount++;
      if (this.unsentCount > MAX_UNSENT_OBJECTS && !isAsyncValue(value)) return;
    }
    this.stack.push({ value, type, isInUnknownInstance });
  }
}

function isAsyncValue(value: object): boolean {
  // Each `in` test spares an ordinary object the slower check after it.
  if ('then' in value && types.isPromise(value)) return true;
  if (Symbol.asyncIterator in value) return true;
  return 'next' in value && types.isGeneratorObject(value);
}

/**
 * Whether an item has only declared properties, with no object in them but dates. Most rows of a
 * list are such, and this test is several times faster than a visit.
 */
function isFlatRow(item: unknown, declared: readonly string[]): boolean {
  if (typeof item !== 'object' || item === null || isAsyncValue(item)) return false;
  // `for…in` would first list every index of these.
  if (Array.isArray(item) || ArrayBuffer.isView(item)) return false;

  // The keys of an instance come in the order of its fields, so each search goes on from the last.
  let index = 0;
  for (const key in item) {
    while (index < declared.length && declared[index] !== key) index++;
    if (index === declared.length) return false;
    index++;

    const value = (item as Dictionary)[key];
    if (typeof value === 'object' && value !== null && !(value instanceof Date)) return false;
  }
  // A `Map` has no keys, but is no row.
  return index > 0;
}

/** Whether an object is known to be data, rather than a service, a connection or the like. */
function isData(value: object, type: SentType): boolean {
  return (
    type?.kind === 'model' ||
    isPlainObject(value) ||
    Symbol.iterator in value ||
    value instanceof ResponseEntity ||
    value instanceof HttpError ||
    isModelClass(classOf(value))
  );
}

function isCollection(value: object): value is { values(): Iterable<unknown> } {
  if (!(Symbol.iterator in value)) return false;
  return Array.isArray(value) || types.isMap(value) || types.isSet(value);
}

/**
 * Whether a type says which parts of its value are sent. For a custom type, or a schema's union or
 * tuple, only its writer knows that.
 */
function hasKnownStructure(type: BodyType): boolean {
  if (type === ANY_TYPE || type.kind === 'model' || type.item || type.values) return true;
  return BUILT_IN_TYPES.some((builtIn) => type.is(builtIn));
}

function itemTypeOf(collectionType: BodyType): BodyType {
  return collectionType.item ?? collectionType.values ?? ANY_TYPE;
}

/** Which of an object's properties are sent, and as what. */
function propertyTypesOf(value: object, type: BodyType): PropertyTypeLookup {
  if (type.kind === 'model') return fieldTypesOf(type);

  // An instance of a model class sends only its fields, even where the declared type is `Object`.
  const valueClass = classOf(value);
  if (isModelClass(valueClass)) return fieldTypesOf(valueClass);

  if ('toJSON' in value || types.isNativeError(value)) return NO_PROPERTY_IS_SENT;
  return () => type.values ?? ANY_TYPE;
}

function fieldTypesOf(model: TypeRef): PropertyTypeLookup {
  const cached = lookupsByModel.get(model);
  if (cached) return cached;

  const { fields } = bodyTypeOf(model, 'response');
  const typesByProperty = new Map(fields.map((field) => [field.property, field.type]));
  const lookup: PropertyTypeLookup = (key) => typesByProperty.get(key);
  lookupsByModel.set(model, lookup);
  return lookup;
}
