import { decoratorTargetOf, requireParentheses } from '#core';
import type { AnyMethod, ClassOrMethodDecorator, MethodDecoratorFor } from '#http';
import { methodMetadataFor, metadataFor } from './controller-metadata';
import type { HttpMethod, MappingOptions, RequestMappingOptions } from './mapping-options';

/** A decorator factory that takes a path, options, or both. */
interface Mapping<Options, Decorator> {
  (options?: Options): Decorator;
  (path: string, options?: Omit<Options, 'path'>): Decorator;
}

type MethodMapping = Mapping<MappingOptions, MethodDecoratorFor<AnyMethod>>;

/**
 * On a method, maps requests to it. On a class, gives its methods a path prefix, and defaults for
 * the other options.
 *
 * @example
 * @RequestMapping('/books', { method: ['PUT', 'POST'], consumes: 'text/csv' })
 * @RequestBody([Book])
 * save(books: Book[]): void { … }
 * @see `docs/controllers.md`
 */
export const RequestMapping: Mapping<RequestMappingOptions, ClassOrMethodDecorator> = (
  ...factoryArgs: unknown[]
) => {
  const options = optionsOf('RequestMapping', factoryArgs);
  return (...decoratorArgs: unknown[]): void => {
    metadataFor('RequestMapping', decoratorArgs).mappings.unshift(options);
  };
};

/**
 * Maps GET and HEAD requests to a method.
 *
 * @example
 * @GetMapping('/{isbn}', { produces: ['application/json', 'text/csv'] })
 * @ResponseBody(Book)
 * @PathVariable('isbn')
 * one(isbn: string): Book { … }
 * @see `docs/controllers.md`
 */
export const GetMapping = createMethodMapping('GetMapping', 'GET');

/**
 * Maps POST requests to a method.
 *
 * @example
 * @PostMapping({ consumes: ['application/json', 'text/csv'] })
 * @RequestBody([Book])
 * add(books: Book[]): void { … }
 * @see `docs/controllers.md`
 */
export const PostMapping = createMethodMapping('PostMapping', 'POST');

/**
 * Maps PUT requests to a method.
 *
 * @example
 * @PutMapping('/{isbn}')
 * @Args(PathVariable('isbn'), RequestBody(Book))
 * save(isbn: string, book: Book): void { … }
 * @see `docs/controllers.md`
 */
export const PutMapping = createMethodMapping('PutMapping', 'PUT');

/**
 * Maps PATCH requests to a method.
 *
 * @example
 * @PatchMapping('/{isbn}')
 * @Args(PathVariable('isbn'), RequestBody(partialOf(Book)))
 * edit(isbn: string, changes: Partial<Book>): void { … }
 * @see `docs/controllers.md`
 */
export const PatchMapping = createMethodMapping('PatchMapping', 'PATCH');

/**
 * Maps DELETE requests to a method.
 *
 * @example
 * @DeleteMapping('/{isbn}')
 * @PathVariable('isbn')
 * remove(isbn: string): void { … }
 * @see `docs/controllers.md`
 */
export const DeleteMapping = createMethodMapping('DeleteMapping', 'DELETE');

function createMethodMapping(decoratorName: string, method: HttpMethod): MethodMapping {
  return (...factoryArgs: unknown[]) => {
    const options = { ...optionsOf(decoratorName, factoryArgs), method };
    return (...decoratorArgs: unknown[]): void => {
      const target = decoratorTargetOf(decoratorName, decoratorArgs);
      // Decorators are applied from the bottom up, so each one goes before those already recorded.
      methodMetadataFor(decoratorName, target).mappings.unshift(options);
    };
  };
}

/** Turns both `(path, options)` and `(options)` into one object. */
function optionsOf(decoratorName: string, factoryArgs: readonly unknown[]): RequestMappingOptions {
  requireParentheses(decoratorName, factoryArgs);

  const [pathOrOptions, options] = factoryArgs as [(string | MappingOptions)?, MappingOptions?];
  if (typeof pathOrOptions === 'string') return { ...options, path: pathOrOptions };
  return { ...pathOrOptions };
}
