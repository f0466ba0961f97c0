import { decoratorTargetOf, requireParentheses } from '#core';
import type { HttpMethod, MappingOptions, RequestMappingOptions } from './mapping-options';
import { methodMetadataFor, metadataFor } from './controller-metadata';
import type { AnyMethod, ClassOrMethodDecorator, MethodDecoratorFor } from './signatures';

interface Mapping<Options, Decorator> {
  (options?: Options): Decorator;
  (path: string, options?: Omit<Options, 'path'>): Decorator;
}

function optionsOf(decorator: string, given: readonly unknown[]): RequestMappingOptions {
  requireParentheses(decorator, given);
  const [first, second] = given as [(string | MappingOptions)?, MappingOptions?];
  return typeof first === 'string' ? { ...second, path: first } : { ...first };
}

/**
 * On a method, maps requests to it. On a class, gives its methods a path to start with and defaults for the rest.
 *
 * @example @RequestMapping('/books', { method: ['PUT', 'POST'], consumes: 'text/csv' })
 */
export const RequestMapping: Mapping<RequestMappingOptions, ClassOrMethodDecorator> = (
  ...given: unknown[]
) => {
  const options = optionsOf('RequestMapping', given);
  return (...args: unknown[]): void => {
    metadataFor('RequestMapping', args).mappings.unshift(options);
  };
};

type MethodMapping = Mapping<MappingOptions, MethodDecoratorFor<AnyMethod>>;

function mappingFor(name: string, method: HttpMethod): MethodMapping {
  return (...given: unknown[]) => {
    const options = { ...optionsOf(name, given), method };
    return (...args: unknown[]): void => {
      methodMetadataFor(name, decoratorTargetOf(name, args)).mappings.unshift(options);
    };
  };
}

/**
 * Maps GET requests, and so HEAD requests, to a method.
 *
 * @example @GetMapping('/{isbn}', { produces: ['application/json', 'text/csv'] })
 */
export const GetMapping = mappingFor('GetMapping', 'GET');
/** Maps POST requests to a method. */
export const PostMapping = mappingFor('PostMapping', 'POST');
/** Maps PUT requests to a method. */
export const PutMapping = mappingFor('PutMapping', 'PUT');
/** Maps PATCH requests to a method. */
export const PatchMapping = mappingFor('PatchMapping', 'PATCH');
/** Maps DELETE requests to a method. */
export const DeleteMapping = mappingFor('DeleteMapping', 'DELETE');
