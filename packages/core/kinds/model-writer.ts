import { isPlainObject, type Dictionary } from '#internal';
import { copyFields, looping, UNSET, type FieldCopy } from '../binding/copy-fields';
import {
  UnwritableError,
  withCycleCheck,
  type PlainWriter,
  type Writing,
} from '../binding/writing';
import type { ModelClass } from '../declarations/body-type';
import { fieldMetadataOf } from '../declarations/model-decorators';
import { classOf, isByteSource } from '../declarations/type-of-value';
import type { FieldDescription, ModelDescription } from '../descriptions/description';
import { isWireScalar } from '../descriptions/wire-kind';
import { isPromise } from '../is-promise';
import type { Compiler } from './kind';

/** The properties that must not be written, or `undefined` if there are none. */
type HiddenProperties = ReadonlySet<string> | undefined;

/** Makes the function that copies a model's declared fields into a plain object. */
export function modelWriter(type: ModelDescription, compiler: Compiler): PlainWriter {
  const copies = type.fields.map((field) => fieldWriter(type, field, compiler.writer(field.type)));
  const writeAllFields = copyFields(copies);
  const hiddenPropertiesOf = hiddenPropertiesFinder(type);

  const write: PlainWriter = (value, writing) => {
    if (typeof value !== 'object' || value === null || Array.isArray(value) || isPromise(value)) {
      throw UnwritableError.wrongType(type, value);
    }

    const hidden = hiddenPropertiesOf(value);
    const writeFields = hidden
      ? looping(copies.filter(({ from }) => !hidden.has(from)))
      : writeAllFields;
    const plain: Dictionary = {};
    const hasAnyField = writeFields(value as Dictionary, plain, writing);
    if (hasAnyField) return plain;

    // Bytes and streams have none of the fields, and would otherwise be written as `{}`.
    const isBytesOrStream = isByteSource(value) || Symbol.asyncIterator in value;
    if (isBytesOrStream) throw UnwritableError.wrongType(type, value);
    return plain;
  };

  const hasOnlyScalars = type.fields.every((field) => isWireScalar(field.type));
  return hasOnlyScalars ? write : withCycleCheck(type, write);
}

function fieldWriter(
  model: ModelDescription,
  field: FieldDescription,
  write: PlainWriter,
): FieldCopy<Writing> {
  const { name, property, keepsNull } = field;
  // For a property such as `toString`, a value that lacks it still has the inherited method.
  const isObjectMember = property in Object.prototype;
  // In a patch, `null` is how an optional field is cleared.
  const isClearable = model.partial === true && field.optional && !keepsNull;

  const convert = (value: unknown, writing: Writing, source: Dictionary): unknown => {
    if (value === undefined || value === null) {
      const writesNull = isClearable ? isCleared(source, property) : value === null && keepsNull;
      return writesNull ? null : UNSET;
    }
    if (isObjectMember && typeof value === 'function') return UNSET;

    try {
      return write(value, writing);
    } catch (error) {
      if (error instanceof UnwritableError) error.prependKey(name, `${model.name}.${property}`);
      throw error;
    }
  };
  return { from: property, to: name, convert };
}

/**
 * Whether a patch clears a property that has no value. In a plain object, `{ note: undefined }`
 * does. An instance of a class has a key for every field, so there only `null` does.
 */
function isCleared(patch: Dictionary, property: string): boolean {
  return patch[property] === null || (isPlainObject(patch) && Object.hasOwn(patch, property));
}

/**
 * A response that is declared as `User` may hold an instance of a subclass, which makes one of
 * `User`'s fields write-only. This makes the function that finds such properties for a value.
 */
function hiddenPropertiesFinder(type: ModelDescription): (value: object) => HiddenProperties {
  const { direction, sources: declaredClasses = [] } = type;
  if (direction === 'request' || declaredClasses.length === 0) return () => undefined;

  const cache = new WeakMap<object, HiddenProperties>();
  // The items of a list nearly always have one class, so the last result is kept at hand.
  let lastPrototype: object = Object.prototype;
  let lastHidden: HiddenProperties;

  return (value) => {
    const prototype = Object.getPrototypeOf(value) as object | null;
    if (prototype === lastPrototype) return lastHidden;
    if (!prototype) return undefined;

    if (!cache.has(prototype)) cache.set(prototype, writeOnlyInSubclass(value, declaredClasses));
    lastPrototype = prototype;
    lastHidden = cache.get(prototype);
    return lastHidden;
  };
}

function writeOnlyInSubclass(
  value: object,
  declaredClasses: readonly ModelClass[],
): HiddenProperties {
  const valueClass = classOf(value);
  if (typeof valueClass !== 'function') return undefined;

  const isSubclass = declaredClasses.some((base) => valueClass.prototype instanceof base);
  if (!isSubclass) return undefined;

  const properties = new Set<string>();
  for (const [property, { options }] of fieldMetadataOf(valueClass)) {
    if (options.writeOnly) properties.add(property);
  }
  return properties.size > 0 ? properties : undefined;
}
