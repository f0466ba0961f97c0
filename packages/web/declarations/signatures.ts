/* eslint-disable @typescript-eslint/no-explicit-any -- a decorator checks one part of a signature and lets the rest be */
import type { ClassDecoratorFor } from '#core';

export type AnyMethod = (...args: any[]) => unknown;

/** A decorator, in either mode, for a method whose type is assignable to `F`. */
export interface MethodDecoratorFor<F> {
  <M extends F>(target: object, key: string, descriptor: TypedPropertyDescriptor<M>): void;
  // Last, because TypeScript 7 explains a mismatch by the last signature alone.
  (method: F, context: ClassMethodDecoratorContext<any>): void;
}

export interface ClassOrMethodDecorator
  extends MethodDecoratorFor<AnyMethod>, ClassDecoratorFor<object> {}

/** A method that can be called with these arguments first. */
export type Takes<Values extends readonly unknown[]> = (...args: [...Values, ...any[]]) => unknown;

export type Returns<T> = (...args: any[]) => T | PromiseLike<T>;

/** A legacy decorator for a parameter that can hold a `T`. */
export type ParameterDecoratorFor<T> = <
  This extends object,
  K extends string,
  Index extends number,
>(
  target: This,
  key: K,
  index: Index & (K extends keyof This ? ParameterHolds<This[K], Index, T> : unknown),
) => void;

type ParameterHolds<Method, Index extends number, T> = Method extends (...args: infer P) => unknown
  ? [T] extends [P[Index]]
    ? unknown
    : { 'the parameter must take this type': T }
  : never;

/** A decorator for a method that returns a `T`, or a promise of one. */
export type Returning<T> = MethodDecoratorFor<Returns<T>>;
