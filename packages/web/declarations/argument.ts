import { decoratorTargetOf } from '#core';
import type { ArgumentSpec } from './argument-spec';
import { methodMetadataFor } from './controller-metadata';
import type { MethodDecoratorFor, ParameterDecoratorFor, Takes } from './signatures';

/**
 * Says where a handler's argument comes from. On a method it binds the first parameter; in `@Args`, the parameter
 * at its place; and under `experimentalDecorators` it may stand on the parameter itself.
 */
export interface Argument<T> extends ParameterDecoratorFor<T>, MethodDecoratorFor<Takes<[T]>> {
  /** An argument of your own, made from this one. `convert` may throw an `HttpError`. */
  map<U>(convert: (value: T) => U): Argument<U>;
  /**
   * As `map`, and the handler gets the awaited result. Unless it comes from the body, it is settled before the body is read.
   *
   * @example const Stored = PathVariable('id').mapAsync((id) => books.findOrFail(id));
   */
  mapAsync<U>(load: (value: T) => U | PromiseLike<U>): Argument<U>;
}

const specs = new WeakMap<object, ArgumentSpec>();

export function argument<T>(decorator: string, spec: ArgumentSpec): Argument<T> {
  const decorate = (...args: unknown[]): void => {
    const target = decoratorTargetOf(decorator, args);
    methodMetadataFor(decorator, target).arguments.push({ index: target.parameter ?? 0, spec });
  };
  const mapper =
    (awaited: boolean) =>
    <U>(convert: (value: T) => unknown): Argument<U> => {
      const conversion = { convert: convert as (value: unknown) => unknown, awaited };
      return argument(decorator, {
        ...spec,
        conversions: [...(spec.conversions ?? []), conversion],
      });
    };
  specs.set(decorate, spec);
  return Object.assign(decorate, { map: mapper(false), mapAsync: mapper(true) });
}

type Mappable<T> = { map(convert: (value: T) => never): unknown };

/**
 * Binds a method's parameters, in order.
 *
 * @example
 * @Args(PathVariable('id', Number), RequestBody(User))
 * update(id: number, user: User) { … }
 */
export function Args<const List extends readonly Mappable<unknown>[]>(
  ...list: List
): MethodDecoratorFor<Takes<{ [I in keyof List]: List[I] extends Argument<infer T> ? T : never }>> {
  return (...args: unknown[]): void => {
    const target = decoratorTargetOf('Args', args);
    list.forEach((each, index) => {
      const spec = specs.get(each);
      if (!spec)
        throw new Error(
          `@Args on ${String(target.member)} takes arguments such as RequestBody(T), each called.`,
        );
      methodMetadataFor('Args', target).arguments.push({ index, spec });
    });
  };
}
