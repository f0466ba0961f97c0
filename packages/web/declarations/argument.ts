import { decoratorTargetOf } from '#core';
import type { MethodDecoratorFor, ParameterDecoratorFor, Takes } from '#http';
import type { ArgumentSpec, Conversion } from './argument-spec';
import { methodMetadataFor } from './controller-metadata';

/**
 * Says where a handler's argument comes from. There are three places to put one:
 *
 * - On a method, it binds the first parameter.
 * - In `@Args(…)`, it binds the parameter at the same position.
 * - Under `experimentalDecorators`, it may stand on the parameter itself.
 *
 * @see `docs/controllers.md`
 */
export interface Argument<T> extends ParameterDecoratorFor<T>, MethodDecoratorFor<Takes<[T]>> {
  /**
   * Makes an argument of your own from this one. `convert` runs after the body is read, unless the
   * argument also has a `mapAsync`. It may throw an `HttpError`.
   *
   * @example const Tenant = RequestHeader('X-Tenant').map((name) => name.toLowerCase());
   * @see `docs/controllers.md`
   */
  map<U>(convert: (value: T) => U): Argument<U>;
  /**
   * Like `map`, but the handler gets the awaited result. `load` runs before the body is read,
   * unless the argument comes from the body.
   *
   * @example const StoredBook = PathVariable('id').mapAsync((id) => books.findOrFail(id));
   * @see `docs/controllers.md`
   */
  mapAsync<U>(load: (value: T) => U | PromiseLike<U>): Argument<U>;
}

/** Lets `@Args` look up what an `Argument` declares, without applying it as a decorator. */
const specsByArgument = new WeakMap<object, ArgumentSpec>();

/** Makes the decorator for an argument. `decoratorName` is for error messages. */
export function createArgument<T>(decoratorName: string, spec: ArgumentSpec): Argument<T> {
  const decorator = (...decoratorArgs: unknown[]): void => {
    const target = decoratorTargetOf(decoratorName, decoratorArgs);
    const index = target.parameter ?? 0;
    methodMetadataFor(decoratorName, target).arguments.push({ index, spec });
  };
  specsByArgument.set(decorator, spec);

  function withConversion<U>(convert: (value: T) => unknown, isAsync: boolean): Argument<U> {
    const conversion = { convert, isAsync } as Conversion;
    const conversions = [...(spec.conversions ?? []), conversion];
    return createArgument(decoratorName, { ...spec, conversions });
  }

  return Object.assign(decorator, {
    map: <U>(convert: (value: T) => U) => withConversion<U>(convert, false),
    mapAsync: <U>(load: (value: T) => U | PromiseLike<U>) => withConversion<U>(load, true),
  });
}

/** What `@Args` takes: an `Argument`, recognised by its `map` method. */
type Mappable<T> = { map(convert: (value: T) => never): unknown };

/**
 * Binds a method's parameters, in order.
 *
 * @example
 * @PutMapping('/{id}')
 * @Args(PathVariable('id', Number), RequestBody(User))
 * update(id: number, user: User): void { … }
 * @see `docs/controllers.md`
 */
export function Args<const List extends readonly Mappable<unknown>[]>(
  ...list: List
): MethodDecoratorFor<Takes<{ [I in keyof List]: List[I] extends Argument<infer T> ? T : never }>> {
  return (...decoratorArgs: unknown[]): void => {
    const target = decoratorTargetOf('Args', decoratorArgs);

    for (const [index, argument] of list.entries()) {
      const spec = specsByArgument.get(argument);
      if (!spec) {
        throw new Error(
          `@Args on ${String(target.member)} takes arguments such as RequestBody(T), each called.`,
        );
      }
      methodMetadataFor('Args', target).arguments.push({ index, spec });
    }
  };
}
