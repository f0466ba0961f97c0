import { types } from 'node:util';
import type { Conversion } from '../declarations/argument-spec';

/**
 * Applies an argument's `map`s and `mapAsync`s to `args[index]`, in place. Returns a promise only
 * if there is something to wait for.
 *
 * A promise from `map` is passed on as a promise. It is still awaited first, so that nothing runs
 * after one that rejects.
 */
export function convertArgument(
  args: unknown[],
  index: number,
  conversions: readonly Conversion[],
): Promise<void> | undefined {
  for (const [step, { convert, isAsync }] of conversions.entries()) {
    const value = convert(args[index]);
    args[index] = value;

    // From `map`, only a real promise is awaited. A thenable such as a query builder would run its
    // query here, and again in the handler.
    const mustWait = isAsync || types.isPromise(value);
    if (!mustWait) continue;

    return Promise.resolve(value).then((result) => {
      if (isAsync) args[index] = result;
      return convertArgument(args, index, conversions.slice(step + 1));
    });
  }
  return undefined;
}
