import type { RequestHandler } from 'express';
import { decoratorTargetOf, requireParentheses, type ClassDecoratorFor } from '#core';
import type { CorsOptions } from './cors-options';
import {
  classMetadataFor,
  methodMetadataFor,
  metadataFor,
  type ErrorClass,
} from './controller-metadata';
import type { RequestContext } from './request-context';
import type { ClassOrMethodDecorator, MethodDecoratorFor } from './signatures';

/**
 * Marks a class whose methods handle requests. A method that sends a body declares it with `@ResponseBody`.
 *
 * @param path What the paths of its methods start with.
 */
export function Controller(path?: string): ClassDecoratorFor<object> {
  requireParentheses('Controller', arguments);
  return (...args: unknown[]): void => {
    const note = classMetadataFor('Controller', args);
    note.role = 'controller';
    if (path !== undefined) note.mappings.push({ path });
  };
}

/** A `@Controller` whose methods send what they return. Without `@ResponseBody(T)`, the type is taken from the value. */
export function RestController(path?: string): ClassDecoratorFor<object> {
  requireParentheses('RestController', arguments);
  return (...args: unknown[]): void => {
    (Controller(path) as (...given: unknown[]) => void)(...args);
    classMetadataFor('RestController', args).responseBody = { type: undefined, declared: false };
  };
}

/** Marks a class whose `@ExceptionHandler`s serve every controller. Its instance goes in the `advice` option. */
export function ControllerAdvice(): ClassDecoratorFor<object> {
  requireParentheses('ControllerAdvice', arguments);
  return (...args: unknown[]): void => {
    classMetadataFor('ControllerAdvice', args).role = 'advice';
  };
}

/**
 * Answers for errors of these classes and their subclasses; the handler of the nearest class wins. It returns a body,
 * a `ResponseEntity`, or an `HttpError` to send as a problem.
 *
 * @example
 * @ExceptionHandler(OutOfStock)
 * outOfStock(error: OutOfStock) { return new HttpError(409, error.message); }
 */
export function ExceptionHandler<const Classes extends readonly [ErrorClass, ...ErrorClass[]]>(
  ...classes: Classes
): MethodDecoratorFor<
  (
    error: Classes[number] extends ErrorClass<infer E> ? E : never,
    context: RequestContext,
  ) => unknown
> {
  return (...args: unknown[]): void => {
    methodMetadataFor('ExceptionHandler', decoratorTargetOf('ExceptionHandler', args)).handles.push(
      ...classes,
    );
  };
}

/**
 * Runs Express middleware for a controller or a method, top to bottom, before the body is read.
 *
 * @example
 * @Middleware(requireLogin)
 * @GetMapping('/me')
 */
export function Middleware(...middleware: RequestHandler[]): ClassOrMethodDecorator {
  return (...args: unknown[]): void => {
    // Decorators are applied from the bottom up.
    metadataFor('Middleware', args).middleware.unshift(...middleware);
  };
}

/**
 * Lets pages on other origins call a controller or a method. With no options: any origin, the route's own methods,
 * no credentials, and preflights kept for 30 minutes.
 */
export function CrossOrigin(options: CorsOptions = {}): ClassOrMethodDecorator {
  requireParentheses('CrossOrigin', arguments);
  return (...args: unknown[]): void => {
    metadataFor('CrossOrigin', args).cors = options;
  };
}
