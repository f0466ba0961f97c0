import type { Binder, Binding } from '../binding/binding';
import type { PlainWriter } from '../binding/writing';
import type { Description } from '../descriptions/description';
import { ReadError } from '../problems/read-error';
import { custom } from './custom';
import { formatted } from './formatted';
import type { BranchMatcher, Collector, Compiler, Kind } from './kind';
import { list } from './list';
import { map } from './map';
import { member } from './member';
import { model } from './model';
import { scalar } from './scalar';
import { schema } from './schema';
import { taggedUnion } from './tagged-union';
import { tuple } from './tuple';
import { untaggedUnion } from './untagged-union';
import { untyped } from './untyped';

const KINDS: { [D in Description as D['kind']]: Kind<D> } = {
  custom,
  formatted,
  list,
  map,
  member,
  model,
  scalar,
  schema,
  taggedUnion,
  tuple,
  untaggedUnion,
  untyped,
};

/**
 * How many levels of data are compared with a union's branches. Anything deeper counts as a match.
 * Without this bound, a recursive union would take exponential time.
 */
const MAX_MATCH_DEPTH = 6;

/** Turns a description into the functions that read and write its values. */
export const compiler: Compiler = {
  binder: memoizeByType(compileBinder),
  coercer: memoizeByType(compileCoercer),
  writer: memoizeByType(compileWriter),
  collector: createCollector,
  matcher: (binding) => createMatcher(binding, MAX_MATCH_DEPTH),
};

function kindOf(type: Description): Kind<Description> {
  return KINDS[type.kind];
}

function compileBinder(type: Description): Binder {
  const bind = kindOf(type).binder(type, compiler);
  // Binding a scalar again changes nothing. Any other value that is valid already is skipped.
  if (type.kind === 'scalar') return bind;
  return (data, binding) => (binding.isValidated?.(data, type) ? data : bind(data, binding));
}

function compileCoercer(type: Description): Binder {
  const kind = kindOf(type);
  const coerce = kind.coercer?.(type, compiler) ?? kind.binder(type, compiler);
  return (data, binding) => {
    // A converter puts a `ReadError` in place of an unreadable value. The schema must not get it.
    if (data instanceof ReadError) return binding.mismatch(data, 'a value');
    return coerce(data, binding);
  };
}

function compileWriter(type: Description): PlainWriter {
  return kindOf(type).writer(type, compiler);
}

function createCollector(type: Description, binding: Binding): Collector {
  const collector = kindOf(type).collector?.(type, binding, compiler);
  if (collector) return collector;

  const items: unknown[] = [];
  return {
    add: (data) => items.push(data),
    finish: () => compiler.binder(type)(items, binding),
  };
}

function createMatcher(binding: Binding | undefined, levelsLeft: number): BranchMatcher {
  let childMatcher: BranchMatcher | undefined;
  return {
    binding,
    matches(type, data): boolean {
      const kind = kindOf(type);
      if (levelsLeft === 0 || !kind.matches) return true;

      childMatcher ??= createMatcher(binding, levelsLeft - 1);
      return kind.matches(type, data, childMatcher);
    },
  };
}

type Compiled<Args extends unknown[]> = (...args: Args) => unknown;

/** Wraps `compile`, so that it runs once for each type, even for a type that contains itself. */
function memoizeByType<Args extends unknown[]>(
  compile: (type: Description) => Compiled<Args>,
): typeof compile {
  const cache = new WeakMap<Description, Compiled<Args>>();
  return (type) => {
    const cached = cache.get(type);
    if (cached) return cached;

    // A recursive type asks for itself while it is compiled. It gets this forwarding function.
    cache.set(type, (...args) => compiled(...args));
    const compiled = compile(type);
    cache.set(type, compiled);
    return compiled;
  };
}
