import type { Binder, Binding } from '../binding/binding';
import type { Description } from '../descriptions/description';
import { ReadError } from '../problems/read-error';
import { untaggedUnion } from './untagged-union';
import { custom } from './custom';
import type { Compiler, Kind, BranchMatcher } from './kind';
import { list } from './list';
import { map } from './map';
import { member } from './member';
import { model } from './model';
import { scalar } from './scalar';
import { schema } from './schema';
import { formatted } from './formatted';
import { tuple } from './tuple';
import { taggedUnion } from './tagged-union';
import { untyped } from './untyped';

const KINDS: { [D in Description as D['kind']]: Kind<D> } = {
  untaggedUnion,
  custom,
  list,
  map,
  member,
  model,
  scalar,
  schema,
  formatted,
  tuple,
  taggedUnion,
  untyped,
};

/** How many levels tell the branches of a union apart. Without a bound, a recursive one would take exponential time. */
const TRIAL_DEPTH = 6;

function kindOf(type: Description): Kind<Description> {
  return KINDS[type.kind];
}

export const compiler: Compiler = {
  binder: once((type) => unlessValidated(type, kindOf(type).binder(type, compiler))),
  coercer: once((type) =>
    unlessBroken(kindOf(type).coercer?.(type, compiler) ?? kindOf(type).binder(type, compiler)),
  ),
  writer: once((type) => kindOf(type).writer(type, compiler)),
  collector(type, binding) {
    const items: unknown[] = [];
    const gathering = {
      add: (data: unknown) => items.push(data),
      finish: () => compiler.binder(type)(items, binding),
    };
    return kindOf(type).collector?.(type, binding, compiler) ?? gathering;
  },
  matcher: (binding) => trialOf(binding, TRIAL_DEPTH),
};

function trialOf(binding: Binding | undefined, levels: number): BranchMatcher {
  let deeper: BranchMatcher | undefined;
  return {
    binding,
    fits: (type, data) =>
      levels === 0 ||
      (kindOf(type).fits?.(type, data, (deeper ??= trialOf(binding, levels - 1))) ?? true),
  };
}

type Compiled<Args extends unknown[]> = (...args: Args) => unknown;

function once<Args extends unknown[]>(make: (type: Description) => Compiled<Args>): typeof make {
  const made = new WeakMap<Description, Compiled<Args>>();
  return (type) => {
    const known = made.get(type);
    if (known) return known;
    // A part that leads back to this type gets a stand-in.
    made.set(type, (...args) => compiled(...args));
    const compiled = make(type);
    made.set(type, compiled);
    return compiled;
  };
}

function unlessValidated(type: Description, bind: Binder): Binder {
  // Binding a single value again changes nothing.
  if (type.kind === 'scalar') return bind;
  return (data, binding) => (binding.isValidated?.(data, type) ? data : bind(data, binding));
}

/** A schema must not be asked about the error that stands in a broken part's place. */
function unlessBroken(coerce: Binder): Binder {
  return (data, binding) =>
    data instanceof ReadError ? binding.mismatch(data, 'a value') : coerce(data, binding);
}
