import type { RequestHandler } from 'express';
import { decoratorTargetOf, requireParentheses, type ClassDecoratorFor } from '#core';
import type { ClassOrMethodDecorator, MethodDecoratorFor } from '#http';
import {
  classMetadataFor,
  methodMetadataFor,
  metadataFor,
  type ControllerMetadata,
  type ErrorClass,
} from './controller-metadata';
import type { CorsOptions } from './cors-options';
import type { RequestContext } from './request-context';

/**
 * Marks a class whose methods handle requests. A method that sends a body declares it with
 * `@ResponseBody`.
 *
 * @param path The prefix of its methods' paths.
 * @example
 * @Controller('/books')
 * class BookController {
 *   @GetMapping()
 *   @ResponseBody([Book])
 *   list(): Book[] { … }
 * }
 * @see `docs/controllers.md`
 */
export function Controller(path?: string): ClassDecoratorFor<object> {
  requireParentheses('Controller', arguments);
  return (...decoratorArgs: unknown[]): void => {
    markAsController(decoratorArgs, path);
  };
}

/**
 * A `@Controller` whose methods send what they return. Without `@ResponseBody(T)`, the type is
 * taken from the value.
 *
 * @param path The prefix of its methods' paths.
 * @example
 * @RestController('/books')
 * class BookController {
 *   @GetMapping()
 *   list(): Book[] { … }
 * }
 * @see `docs/controllers.md`
 */
export function RestController(path?: string): ClassDecoratorFor<object> {
  requireParentheses('RestController', arguments);
  return (...decoratorArgs: unknown[]): void => {
    const metadata = markAsController(decoratorArgs, path);
    metadata.responseBody = { type: undefined, declared: false };
  };
}

function markAsController(decoratorArgs: unknown[], path: string | undefined): ControllerMetadata {
  const metadata = classMetadataFor('Controller', decoratorArgs);
  metadata.role = 'controller';
  if (path !== undefined) metadata.mappings.push({ path });
  return metadata;
}

/**
 * Marks a class whose `@ExceptionHandler` methods serve every controller. Pass an instance of it in
 * the app's `advice` option.
 *
 * @example
 * @ControllerAdvice()
 * class ShopAdvice {
 *   @ExceptionHandler(OutOfStock)
 *   outOfStock(error: OutOfStock) { return new HttpError(409, error.message); }
 * }
 *
 * createApp({ controllers, advice: [new ShopAdvice()] });
 * @see `docs/errors.md`
 */
export function ControllerAdvice(): ClassDecoratorFor<object> {
  requireParentheses('ControllerAdvice', arguments);
  return (...decoratorArgs: unknown[]): void => {
    classMetadataFor('ControllerAdvice', decoratorArgs).role = 'advice';
  };
}

/**
 * Makes a method handle errors of these classes and their subclasses. The handler of the error's
 * nearest class wins. It returns a body, a `ResponseEntity`, or an `HttpError` to send as a
 * problem.
 *
 * @example
 * @ExceptionHandler(OutOfStock)
 * outOfStock(error: OutOfStock) { return new HttpError(409, error.message); }
 * @see `docs/errors.md`
 */
export function ExceptionHandler<const Classes extends readonly [ErrorClass, ...ErrorClass[]]>(
  ...classes: Classes
): MethodDecoratorFor<
  (
    error: Classes[number] extends ErrorClass<infer E> ? E : never,
    context: RequestContext,
  ) => unknown
> {
  return (...decoratorArgs: unknown[]): void => {
    const target = decoratorTargetOf('ExceptionHandler', decoratorArgs);
    methodMetadataFor('ExceptionHandler', target).handledErrors.push(...classes);
  };
}

/**
 * Runs Express middleware for a controller or a method, top to bottom, before the body is read.
 *
 * @example
 * @Middleware(requireLogin)
 * @GetMapping('/me')
 * me(): User { … }
 * @see `docs/controllers.md`
 */
export function Middleware(...middleware: RequestHandler[]): ClassOrMethodDecorator {
  return (...decoratorArgs: unknown[]): void => {
    // Decorators are applied from the bottom up, so each one goes before those already recorded.
    metadataFor('Middleware', decoratorArgs).middleware.unshift(...middleware);
  };
}

/**
 * Lets pages on other origins call a controller or a method. The defaults are any origin, the
 * route's methods, no credentials, and preflights cached for 30 minutes.
 *
 * @example
 * @CrossOrigin({ origins: ['https://app.example'], allowCredentials: true })
 * @RestController('/books')
 * class BookController { … }
 * @see `docs/cors.md`
 */
export function CrossOrigin(options: CorsOptions = {}): ClassOrMethodDecorator {
  requireParentheses('CrossOrigin', arguments);
  return (...decoratorArgs: unknown[]): void => {
    metadataFor('CrossOrigin', decoratorArgs).cors = options;
  };
}
