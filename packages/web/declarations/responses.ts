import {
  decoratorTargetOf,
  requireParentheses,
  type HttpError,
  type TypeRef,
  type WritableAs,
} from '#core';
import { methodMetadataFor, metadataFor } from './controller-metadata';
import type { ResponseEntity } from './response-entity';
import type { AnyMethod, ClassOrMethodDecorator, MethodDecoratorFor, Returns } from './signatures';

/**
 * Sends what a method returns, as this type, in the negotiated format. A list may be returned as an `AsyncIterable`,
 * which is streamed.
 *
 * @example
 * @GetMapping()
 * @ResponseBody([Book])
 * list(): Book[] { … }
 */
export function ResponseBody<const R extends TypeRef>(
  type: R,
): MethodDecoratorFor<Returns<WritableAs<R> | ResponseEntity<WritableAs<R>> | HttpError>>;
/** Sends what a method returns, in the negotiated format. The type is taken from the value. */
export function ResponseBody(): MethodDecoratorFor<AnyMethod>;
export function ResponseBody(...given: [TypeRef?]): MethodDecoratorFor<AnyMethod> {
  requireParentheses('ResponseBody', given, true);
  return (...args: unknown[]): void => {
    // A class that is not defined yet arrives as undefined, and must not pass for "no type".
    methodMetadataFor('ResponseBody', decoratorTargetOf('ResponseBody', args)).responseBody = {
      type: given[0],
      declared: given.length > 0,
    };
  };
}

/**
 * On a method, the status of its responses: by default 200, or 204 with no body. On an error class, the status of
 * the problem that it becomes, with its message as the detail.
 */
export function ResponseStatus(status: number): ClassOrMethodDecorator {
  return (...args: unknown[]): void => {
    metadataFor('ResponseStatus', args).status = status;
  };
}
