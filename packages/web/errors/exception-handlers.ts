import { emitWarnings } from '#core';
import { inSetUp, ResponsePlan, type ResponseContext } from '#http';
import { isObject } from '#internal';
import type { ControllerMetadata, MethodMetadata } from '../declarations/controller-metadata';
import type { ExpressExchange } from '../request/express-exchange';

/** An `@ExceptionHandler` method, prepared at start-up. */
export interface ExceptionHandlerPlan {
  /** The class and the method, such as `BookController.notFound`. */
  readonly name: string;
  readonly response: ResponsePlan;
  readonly invoke: (error: unknown, exchange: ExpressExchange) => unknown;
}

/** The exception handlers of one controller or advice, by the prototype of each error class. */
export type ExceptionHandlers = ReadonlyMap<object, ExceptionHandlerPlan>;

type HandlerMethods = Record<string, ExceptionHandlerPlan['invoke']>;

/** @param instance A controller or an advice. */
export function prepareExceptionHandlers(
  instance: object,
  metadata: ControllerMetadata,
  context: ResponseContext,
): ExceptionHandlers {
  const handlers = new Map<object, ExceptionHandlerPlan>();
  for (const [key, method] of metadata.methods) {
    if (method.handledErrors.length === 0) continue;

    const name = `${instance.constructor.name}.${key}`;
    inSetUp(name, () => {
      checkDecorators(method);
      const handler: ExceptionHandlerPlan = {
        name,
        response: prepareResponse(name, method, context),
        invoke: (error, exchange) => (instance as HandlerMethods)[key]?.(error, exchange),
      };
      for (const errorClass of method.handledErrors) addHandler(handlers, errorClass, handler);
    });
  }
  return handlers;
}

/**
 * The handler for the error's class, or else for its nearest superclass that has one.
 *
 * @param candidates The controller's handlers, then each advice's. For one class, the first wins.
 */
export function findExceptionHandler(
  candidates: readonly ExceptionHandlers[],
  error: unknown,
): ExceptionHandlerPlan | undefined {
  if (!isObject(error)) return undefined;

  for (let prototype = prototypeOf(error); prototype; prototype = prototypeOf(prototype)) {
    for (const handlers of candidates) {
      const handler = handlers.get(prototype);
      if (handler) return handler;
    }
  }
  return undefined;
}

function checkDecorators(method: MethodMetadata): void {
  const hasRouteDecorators =
    method.mappings.length > 0 || method.arguments.length > 0 || method.middleware.length > 0;
  if (hasRouteDecorators) {
    throw new Error(
      'an exception handler takes the error and a RequestContext, ' +
        'and no mapping, arguments or middleware',
    );
  }
}

function prepareResponse(
  handlerName: string,
  method: MethodMetadata,
  context: ResponseContext,
): ResponsePlan {
  // What an exception handler returns is the body, even without `@ResponseBody`.
  const responseBody = method.responseBody ?? { type: undefined, declared: false };
  const plan = new ResponsePlan({ status: method.status, responseBody }, context);
  for (const { type } of plan.writers) emitWarnings(type, handlerName);
  return plan;
}

function addHandler(
  handlers: Map<object, ExceptionHandlerPlan>,
  errorClass: unknown,
  handler: ExceptionHandlerPlan,
): void {
  if (typeof errorClass !== 'function') {
    throw new Error('@ExceptionHandler takes error classes, and one of them is not defined yet');
  }

  const prototype = errorClass.prototype as object;
  const existing = handlers.get(prototype);
  if (existing) throw new Error(`${errorClass.name} is already handled by ${existing.name}`);
  handlers.set(prototype, handler);
}

function prototypeOf(value: object): object | null {
  return Object.getPrototypeOf(value) as object | null;
}
