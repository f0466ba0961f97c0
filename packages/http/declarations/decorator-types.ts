// The types by which the compiler checks that a decorator fits the method that it stands on. Each
// checks one part of a signature, and has `any` for the rest.
/* eslint-disable @typescript-eslint/no-explicit-any */
import type { ClassDecoratorFor } from '#core';

export type AnyMethod = (...args: any[]) => unknown;

/** A decorator for a method whose type is assignable to `F`. */
export interface MethodDecoratorFor<F> {
  // The signature under `experimentalDecorators`.
  <M extends F>(target: object, key: string, descriptor: TypedPropertyDescriptor<M>): void;
  // The standard signature. It is last, because TypeScript 7 explains a mismatch by the last alone.
  (method: F, context: ClassMethodDecoratorContext<any>): void;
}

export interface ClassOrMethodDecorator
  extends MethodDecoratorFor<AnyMethod>, ClassDecoratorFor<object> {}

/** A method whose first parameters accept these values. */
export type Takes<Values extends readonly unknown[]> = (...args: [...Values, ...any[]]) => unknown;

/** A method that returns a `T`, or a promise of one. */
export type Returns<T> = (...args: any[]) => T | PromiseLike<T>;

/** A decorator, under `experimentalDecorators`, for a parameter that accepts a `T`. */
export type ParameterDecoratorFor<T> = <
  This extends object,
  K extends string,
  Index extends number,
>(
  target: This,
  key: K,
  index: Index & (K extends keyof This ? ParameterHolds<This[K], Index, T> : unknown),
) => void;

/**
 * `unknown` if the parameter at `Index` accepts a `T`. Otherwise a type that no index fits, whose
 * key shows up in the compiler's message as the explanation.
 */
type ParameterHolds<Method, Index extends number, T> = Method extends (...args: infer P) => unknown
  ? [T] extends [P[Index]]
    ? unknown
    : { 'the parameter must take this type': T }
  : never;

/** A decorator for a method that returns a `T`, or a promise of one. */
export type Returning<T> = MethodDecoratorFor<Returns<T>>;
