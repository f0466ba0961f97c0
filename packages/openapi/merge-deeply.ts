import { isDictionary, type Dictionary as Schema } from '#internal';

/** Objects are merged key by key. Anything else, a list too, is replaced by the later one. */
export function mergeDeeply(base: Schema, ...additions: readonly (object | undefined)[]): Schema {
  return additions.reduce<Schema>((merged, addition = {}) => {
    const entries = Object.entries(addition as Schema).map(([key, later]) => {
      const earlier = merged[key];
      // A reference can't be added to.
      const isMerged = isDictionary(earlier) && isDictionary(later) && !('$ref' in earlier) && !('$ref' in later);
      return [key, isMerged ? mergeDeeply(earlier, later) : later] as const;
    });
    return { ...merged, ...Object.fromEntries(entries) };
  }, base);
}
