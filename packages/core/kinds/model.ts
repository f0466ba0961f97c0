import { getOwn, isPlainObject, type Dictionary } from '#internal';
import { secretly, type Binder, type Binding } from '../binding/binding';
import { SCHEMA_COPIES, SIZE, sizeOfMap } from '../binding/budget';
import { copyFields, looping, UNSET, type FieldCopy } from '../binding/copy-fields';
import { isRecord } from '../binding/is-record';
import { blankReader, isBlank } from '../binding/presence';
import { withValidators } from '../binding/validators';
import { unlessCircular, Unwritable, type PlainWriter, type Writing } from '../binding/writing';
import { isByteSource } from '../declarations/type-of-value';
import type { FieldDescription, ModelDescription } from '../descriptions/description';
import { isScalar } from '../descriptions/wire-kind';
import { isPromise } from '../is-promise';
import { fieldBinder, otherKeysCheck } from './field-binder';
import { hiddenBySubclass } from './hidden-by-subclass';
import type { Compiler, Kind } from './kind';

export const model: Kind<ModelDescription> = {
  binder(type, compiler) {
    const { instanceClass } = type;
    const expected = `an object (${type.name})`;
    const bindFields = copyFields(
      type.fields.map((field) => fieldBinder(type, field, compiler.binder(field.type))),
    );
    const checkOtherKeys = type.unknownKeys === 'refuse' ? otherKeysCheck(type) : undefined;
    return withValidators(type, (data, binding) => {
      if (!isRecord(data)) return binding.mismatch(data, expected);
      binding.budget.spend(sizeOf(type));
      const instance = (instanceClass ? new instanceClass() : {}) as Dictionary;
      const outer = binding.withinInstance;
      binding.withinInstance =
        instanceClass !== undefined && binding.builtByHand && data instanceof instanceClass;
      bindFields(data, instance, binding);
      checkOtherKeys?.(data, binding);
      binding.withinInstance = outer;
      return instance;
    });
  },

  coercer(type, compiler) {
    const plans = type.fields.map((field) => {
      const coerce = compiler.coercer(field.type);
      return {
        field,
        coerce: field.writeOnly ? secretly(coerce) : coerce,
        unlessBlank: blankReader(field),
      };
    });
    const passOthers = type.unknownKeys === 'pass' ? otherKeysPasser(type, compiler) : undefined;
    return (data, binding) => {
      if (!isRecord(data)) return isBlank(data, binding) ? {} : data;
      binding.budget.spend(sizeOf(type));
      const input: Dictionary = {};
      for (const { field, coerce, unlessBlank } of plans) {
        const raw = unlessBlank(getOwn(data, field.name), binding);
        const absent = raw === undefined || (raw === null && field.optional && !field.keepsNull);
        if (!absent) input[field.name] = binding.under(field.name, coerce, raw);
      }
      passOthers?.(data, input, binding);
      return input;
    };
  },

  writer(type, compiler) {
    const write = fieldsWriter(type, compiler);
    return type.fields.every((field) => isScalar(field.type)) ? write : unlessCircular(type, write);
  },

  fits: (type, data, trial) =>
    isRecord(data) &&
    type.fields.every((field) => fitsField(field, data, (part) => trial.fits(field.type, part))),
};

/** A field that wasn't sent takes its slot all the same. */
function sizeOf({ fields }: ModelDescription): number {
  return SIZE.object + fields.length * SIZE.slot;
}

/** Whether an object has a field, or can do without it. */
export function fitsField(
  field: FieldDescription,
  data: Dictionary,
  fits: (part: unknown) => boolean,
): boolean {
  const part = data[field.name];
  return part === undefined || part === null
    ? field.optional || (part === null && field.keepsNull)
    : fits(part);
}

function otherKeysPasser(
  type: ModelDescription,
  compiler: Compiler,
): (data: Dictionary, input: Dictionary, binding: Binding) => void {
  // A schema library may copy keys by assignment, so it is never given `__proto__`.
  const known = new Set([
    '__proto__',
    ...type.excludedNames,
    ...type.fields.map(({ name }) => name),
  ]);
  const coerce: Binder = type.rest ? compiler.coercer(type.rest) : (data): unknown => data;
  return (data, input, binding) => {
    const others = Object.keys(data).filter((key) => !known.has(key));
    if (others.length > 0) binding.budget.spend(SCHEMA_COPIES * sizeOfMap(others));
    for (const key of others) input[key] = binding.under(key, coerce, data[key]);
  };
}

function fieldsWriter(type: ModelDescription, compiler: Compiler): PlainWriter {
  const copies = type.fields.map((field) => fieldWriter(type, field, compiler.writer(field.type)));
  const writeAll = copyFields(copies);
  const hiddenIn = hiddenBySubclass(type);
  return (value, writing) => {
    if (typeof value !== 'object' || value === null || Array.isArray(value) || isPromise(value)) {
      return Unwritable.mismatch(type, value);
    }
    const hidden = hiddenIn(value);
    const write = hidden ? looping(copies.filter(({ from }) => !hidden.has(from))) : writeAll;
    const plain: Dictionary = {};
    if (write(value as Dictionary, plain, writing)) return plain;
    // It has none of the fields, and would pass for an empty object.
    return isByteSource(value) || Symbol.asyncIterator in value
      ? Unwritable.mismatch(type, value)
      : plain;
  };
}

function fieldWriter(
  type: ModelDescription,
  field: FieldDescription,
  write: PlainWriter,
): FieldCopy<Writing> {
  const { name, property, keepsNull } = field;
  const isInherited = property in Object.prototype;
  // In a patch, `null` is how an optional field is cleared.
  const isClearable = type.partial === true && field.optional && !keepsNull;
  const convert = (each: unknown, writing: Writing, holder: Dictionary): unknown => {
    if (each === undefined || each === null)
      return (isClearable ? isCleared(holder, property) : each === null && keepsNull)
        ? null
        : UNSET;
    if (isInherited && typeof each === 'function') return UNSET;
    try {
      return write(each, writing);
    } catch (error) {
      throw Unwritable.within(error, name, `${type.name}.${property}`);
    }
  };
  return { from: property, to: name, convert };
}

/** An instance of a class has a key for every field, so there only `null` counts. */
function isCleared(changes: object, property: string): boolean {
  return (
    (changes as Dictionary)[property] === null ||
    (isPlainObject(changes) && Object.hasOwn(changes, property))
  );
}
