import { types } from 'node:util';
import type { Conversion } from '../declarations/argument-spec';

/**
 * Applies an argument's `map`s and `mapAsync`s to its place in `args`, and gives a promise if there is anything to wait
 * for. A promise from `map` stays one, but is awaited first, so that nothing runs after one that rejects.
 */
export function convertArgument(
  args: unknown[],
  index: number,
  conversions: readonly Conversion[],
): Promise<void> | undefined {
  for (const [step, { convert, awaited }] of conversions.entries()) {
    const value = (args[index] = convert(args[index]));
    // Not any thenable: a query builder would run twice.
    if (!awaited && !types.isPromise(value)) continue;
    return Promise.resolve(value).then((result) => {
      if (awaited) args[index] = result;
      return convertArgument(args, index, conversions.slice(step + 1));
    });
  }
  return undefined;
}
