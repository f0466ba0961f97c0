import type { Dictionary } from '#internal';

/** What `convert` gives for a field that is to be left as it is. */
export const UNSET = Symbol('unset');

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

/** Tells whether it has set any field. */
export type Copier<State> = (source: Dictionary, target: Dictionary, state: State) => boolean;

/** Prepares the step that fills one object's fields from another's. */
export function copyFields<State>(copies: readonly FieldCopy<State>[]): Copier<State> {
  try {
    return unrolled(copies);
  } catch {
    // Node was started with --disallow-code-generation-from-strings.
    return looping(copies);
  }
}

export function looping<State>(copies: readonly FieldCopy<State>[]): Copier<State> {
  return (source, target, state) => {
    let isFilled = false;
    for (const { from, to, convert } of copies) {
      const value = convert(source[from], state, source, target);
      if (value === UNSET) continue;
      target[to] = value;
      isFilled = true;
    }
    return isFilled;
  };
}

/** The same loop, written out. V8 is several times faster where each place in the code meets only one field. */
function unrolled<State>(copies: readonly FieldCopy<State>[]): Copier<State> {
  const lines = copies.map(
    ({ from, to }, index) => `
      value = convert${index}(source[${JSON.stringify(from)}], state, source, target);
      if (value !== UNSET) { target[${JSON.stringify(to)}] = value; isFilled = true; }`,
  );
  const code = `'use strict';
    return (source, target, state) => { let value, isFilled = false; ${lines.join('')} return isFilled; };`;
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- only declared names get into it, and those as strings
  const make = new Function('UNSET', ...copies.map((_, index) => `convert${index}`), code);
  return (make as (...values: unknown[]) => Copier<State>)(
    UNSET,
    ...copies.map(({ convert }) => convert),
  );
}
