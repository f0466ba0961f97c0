import type { Dictionary } from '#internal';

/** What `convert` returns to leave the target's field as it is. */
export const UNSET = Symbol('unset');

/** How to copy one field: `target[to] = convert(source[from], …)`. */
export interface FieldCopy<State> {
  readonly from: string;
  readonly to: string;
  readonly convert: (
    value: unknown,
    state: State,
    source: Dictionary,
    target: Dictionary,
  ) => unknown;
}

/** Fills the target's fields from the source's. Returns whether it set any. */
export type Copier<State> = (source: Dictionary, target: Dictionary, state: State) => boolean;

/** Makes the fastest copier that this process allows. Models are bound and written with it. */
export function copyFields<State>(copies: readonly FieldCopy<State>[]): Copier<State> {
  try {
    return generateCopier(copies);
  } catch {
    // Node was started with --disallow-code-generation-from-strings.
    return looping(copies);
  }
}

/** Makes a copier that is a plain loop over the fields. It is cheap to make, and slower to run. */
export function looping<State>(copies: readonly FieldCopy<State>[]): Copier<State> {
  return (source, target, state) => {
    let hasSetField = false;
    for (const { from, to, convert } of copies) {
      const value = convert(source[from], state, source, target);
      if (value === UNSET) continue;
      target[to] = value;
      hasSetField = true;
    }
    return hasSetField;
  };
}

/**
 * Generates the code of the copying loop, unrolled. V8 is several times faster when each property
 * access in the code always sees the same key.
 */
function generateCopier<State>(copies: readonly FieldCopy<State>[]): Copier<State> {
  const statements = copies.map(
    ({ from, to }, index) => `
      value = convert${index}(source[${JSON.stringify(from)}], state, source, target);
      if (value !== UNSET) { target[${JSON.stringify(to)}] = value; hasSetField = true; }`,
  );
  const body = `'use strict';
    return (source, target, state) => {
      let value, hasSetField = false;
      ${statements.join('')}
      return hasSetField;
    };`;

  const converterNames = copies.map((_, index) => `convert${index}`);
  const converters = copies.map(({ convert }) => convert);
  // Only declared field names get into the code, and only as string literals.
  // eslint-disable-next-line @typescript-eslint/no-implied-eval
  const factory = new Function('UNSET', ...converterNames, body);
  return (factory as (...args: unknown[]) => Copier<State>)(UNSET, ...converters);
}
