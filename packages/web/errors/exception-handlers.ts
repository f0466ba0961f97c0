import { emitWarnings } from '#core';
import type { ControllerMetadata } from '../declarations/controller-metadata';
import type { Exchange } from '../request/exchange';
import { ResponsePlan, type ResponseContext } from '../response/response-plan';
import { inSetUp } from '../set-up-error';

export interface ExceptionHandlerPlan {
  readonly name: string;
  readonly response: ResponsePlan;
  readonly invoke: (error: unknown, exchange: Exchange) => unknown;
}

/** By the prototype of the error class that each handles. */
export type ExceptionHandlers = ReadonlyMap<object, ExceptionHandlerPlan>;

/** The handlers of one controller or advice. */
export function prepareExceptionHandlers(
  instance: object,
  note: ControllerMetadata,
  context: ResponseContext,
): ExceptionHandlers {
  const handlers = new Map<object, ExceptionHandlerPlan>();
  for (const [key, method] of note.methods) {
    if (method.handles.length === 0) continue;
    const name = `${instance.constructor.name}.${key}`;
    inSetUp(name, () => {
      if (
        method.mappings.length > 0 ||
        method.arguments.length > 0 ||
        method.middleware.length > 0
      ) {
        throw new Error(
          'an exception handler takes the error and a RequestContext, and no mapping, arguments or middleware',
        );
      }
      const response = new ResponsePlan(
        {
          status: method.status,
          responseBody: method.responseBody ?? { type: undefined, declared: false },
        },
        context,
      );
      for (const { type } of response.writers) emitWarnings(type, name);
      const invoke = (error: unknown, exchange: Exchange): unknown =>
        (instance as Record<string, (...args: unknown[]) => unknown>)[key]?.(error, exchange);
      for (const type of method.handles) {
        if (typeof type !== 'function')
          throw new Error(
            '@ExceptionHandler takes error classes, and one of them is not defined yet',
          );
        const other = handlers.get(type.prototype as object);
        if (other) throw new Error(`${type.name} is already handled by ${other.name}`);
        handlers.set(type.prototype as object, { name, response, invoke });
      }
    });
  }
  return handlers;
}

/** The handler of the error's nearest class. Among those for one class, the first in `scopes` wins. */
export function findExceptionHandler(
  scopes: readonly ExceptionHandlers[],
  error: unknown,
): ExceptionHandlerPlan | undefined {
  if (typeof error !== 'object' || error === null) return undefined;
  for (
    let at = Object.getPrototypeOf(error) as object | null;
    at;
    at = Object.getPrototypeOf(at) as object | null
  ) {
    for (const handlers of scopes) if (handlers.has(at)) return handlers.get(at);
  }
  return undefined;
}
