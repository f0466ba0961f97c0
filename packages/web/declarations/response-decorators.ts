import {
  decoratorTargetOf,
  requireParentheses,
  type HttpError,
  type TypeRef,
  type WritableAs,
} from '#core';
import type {
  AnyMethod,
  ClassOrMethodDecorator,
  MethodDecoratorFor,
  ResponseEntity,
  Returns,
} from '#http';
import { methodMetadataFor, metadataFor } from './controller-metadata';

/**
 * Sends what a method returns, as this type, in the negotiated format. A list may be returned as an
 * `AsyncIterable`, which is streamed.
 *
 * @example
 * @GetMapping()
 * @ResponseBody([Book])
 * list(): Book[] { … }
 * @see `docs/responses.md`
 */
export function ResponseBody<const R extends TypeRef>(
  type: R,
): MethodDecoratorFor<Returns<WritableAs<R> | ResponseEntity<WritableAs<R>> | HttpError>>;
/**
 * Sends what a method returns, in the negotiated format. The type is taken from the value.
 *
 * @example
 * @GetMapping('/health')
 * @ResponseBody()
 * health() { return { status: 'up' }; }
 * @see `docs/responses.md`
 */
export function ResponseBody(): MethodDecoratorFor<AnyMethod>;
export function ResponseBody(...factoryArgs: [TypeRef?]): MethodDecoratorFor<AnyMethod> {
  requireParentheses('ResponseBody', factoryArgs, true);
  const [type] = factoryArgs;
  // A class that is not defined yet arrives as undefined, which must not pass for `ResponseBody()`.
  const declared = factoryArgs.length > 0;

  return (...decoratorArgs: unknown[]): void => {
    const target = decoratorTargetOf('ResponseBody', decoratorArgs);
    methodMetadataFor('ResponseBody', target).responseBody = { type, declared };
  };
}

/**
 * On a method, sets the status of its responses. The default is 200, or 204 with no body.
 *
 * On an error class, sets the status of the problem that such an error becomes. Below 500, the
 * error's message is the problem's detail.
 *
 * @example
 * @PostMapping('/jobs')
 * @ResponseStatus(202)
 * start(): void { … }
 * @example
 * @ResponseStatus(404)
 * class NoSuchBook extends Error {}
 * @see `docs/responses.md`
 * @see `docs/errors.md`
 */
export function ResponseStatus(status: number): ClassOrMethodDecorator {
  return (...decoratorArgs: unknown[]): void => {
    metadataFor('ResponseStatus', decoratorArgs).status = status;
  };
}
