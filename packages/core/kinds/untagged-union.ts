import type { Dictionary } from '#internal';
import type { Binder, Binding } from '../binding/binding';
import { isRecord } from '../binding/is-record';
import { isBlank } from '../binding/presence';
import { Unwritable } from '../binding/writing';
import type {
  UntaggedUnionDescription,
  Description,
  ModelDescription,
} from '../descriptions/description';
import { describe } from '../resolution/describe';
import type { Compiler, Kind, BranchMatcher } from './kind';
import { fitsField } from './model';
import { isSpelledAsWritten } from './scalar';
import { bindAny } from './untyped';

export const untaggedUnion: Kind<UntaggedUnionDescription> = {
  binder(type, compiler) {
    const otherwise: Binder =
      type.onlyModels && type.anyObject ? compiler.binder(type.anyObject) : bindAny;
    return (data, binding) => {
      const branch = branchOf(type, data, compiler.matcher(binding));
      return (branch ? compiler.binder(branch) : otherwise)(data, binding);
    };
  },

  coercer: (type, compiler) => (data, binding) => {
    const shape = shapeToCoerce(type, data, binding, compiler);
    return (shape ? compiler.coercer(shape) : bindAny)(data, binding);
  },

  writer: (type, compiler) => (value, writing) => {
    if (!type.onlyModels && (value === null || value === undefined)) return null;
    const branch = branchOf(type, value, compiler.matcher());
    // A response's constraints are not checked, and a single value holds nothing undeclared.
    if (!branch && !type.onlyModels && typeof value !== 'object')
      return compiler.writer(describe(Object, type.direction))(value, writing);
    if (!branch) throw new Unwritable('the value matches no branch of its union.');
    const plain = compiler.writer(branch)(value, writing);
    // What is write-only in any branch that the value could be stays unwritten.
    if (isRecord(value) && isRecord(plain)) {
      for (const other of modelsFor(type, value, compiler.matcher()))
        for (const name of other.excludedNames)
          if (other.direction === 'response') delete plain[name];
    }
    return plain;
  },

  fits: ({ branches }, data, trial) => branches.some((branch) => trial.fits(branch, data)),
};

/**
 * The schema itself will choose the branch, by checks that we can't see. So unless a tag settles it, an object or a list
 * is taken as all of its kind at once, and a key that is read-only in any of them doesn't get through.
 */
function shapeToCoerce(
  type: UntaggedUnionDescription,
  data: unknown,
  binding: Binding,
  compiler: Compiler,
): Description | undefined {
  const trial = compiler.matcher(binding);
  const { branches } = type;
  if (typeof data !== 'object' || data === null) {
    return (
      branchOf(type, data, trial) ??
      (isBlank(data, binding) ? (type.anyList ?? type.anyObject) : undefined)
    );
  }
  if (Array.isArray(data)) return type.anyList;
  if (!isRecord(data)) return undefined;
  const [only, ...others] = [
    ...modelsFor(type, data, trial),
    ...branches.filter(({ kind }) => kind === 'map'),
  ];
  return only && others.length === 0 ? only : type.anyObject;
}

function branchOf(
  type: UntaggedUnionDescription,
  data: unknown,
  trial: BranchMatcher,
): Description | undefined {
  const fitting = type.branches.filter((branch) => trial.fits(branch, data));
  if (isRecord(data))
    return objectBranch(fitting, data) ?? nearestModel(type, data, trial) ?? firstOf(type, 'map');
  if (Array.isArray(data)) return fitting[0] ?? firstOf(type, 'list', 'tuple');
  // A whole number that a Number would round is for a BigInt.
  const isLong = Number.isInteger(data) && !Number.isSafeInteger(data);
  if (isLong)
    return (
      fitting.find((branch) => branch.kind === 'scalar' && branch.scalar === 'bigint') ?? fitting[0]
    );
  const isText = (branch: Description): boolean =>
    branch.kind !== 'scalar' || branch.scalar === 'string';
  // Where text would do too, `007` stays text.
  const { binding } = trial;
  if (!binding || typeof data !== 'string' || !fitting.some(isText)) return fitting[0];
  // JSON in a table's cell has said by its quotes that this is no number.
  const isQuoted =
    binding.dialect !== undefined && binding.options.jsonText?.(binding.path) !== undefined;
  const possible = fitting.filter(
    (branch) =>
      !isQuoted || branch.kind !== 'scalar' || !['number', 'boolean'].includes(branch.scalar),
  );
  return possible.find(
    (branch) =>
      isText(branch) || (branch.kind === 'scalar' && isSpelledAsWritten(branch, data, binding)),
  );
}

/** The first, unless the object has none of its keys, or has exactly those of a later one and would lose some. */
function objectBranch(fitting: readonly Description[], data: Dictionary): Description | undefined {
  const [first] = fitting;
  if (first?.kind !== 'model') return first;
  const keys = Object.keys(data).filter((key) => data[key] !== undefined);
  const declared = (branch: Description): number =>
    branch.kind === 'model'
      ? keys.filter(
          (key) =>
            branch.excludedNames.includes(key) || branch.fields.some(({ name }) => name === key),
        ).length
      : 0;
  return (
    fitting.find((branch) => declared(branch) === keys.length) ??
    fitting.find((branch) => declared(branch) > 0) ??
    first
  );
}

/** For an object that fits no branch, as when it lacks a field. */
function nearestModel(
  type: UntaggedUnionDescription,
  data: Dictionary,
  trial: BranchMatcher,
): Description | undefined {
  const misfits = ({ fields }: ModelDescription): number =>
    fields.filter((field) => !fitsField(field, data, (part) => trial.fits(field.type, part)))
      .length;
  return modelsFor(type, data, trial).sort((a, b) => misfits(a) - misfits(b))[0];
}

/** The objects with fields that the data's tags don't rule out. */
function modelsFor(
  { branches }: UntaggedUnionDescription,
  data: Dictionary,
  trial: BranchMatcher,
): ModelDescription[] {
  const models = branches.filter((branch) => branch.kind === 'model');
  const agrees = ({ fields }: ModelDescription): boolean =>
    fields.every(
      ({ name, type }) =>
        type.kind !== 'scalar' ||
        !type.allowed ||
        (data[name] ?? null) === null ||
        trial.fits(type, data[name]),
    );
  return models.length > 1 ? models.filter(agrees) : models;
}

function firstOf(
  { branches }: UntaggedUnionDescription,
  ...kinds: Description['kind'][]
): Description | undefined {
  return branches.find(({ kind }) => kinds.includes(kind));
}
