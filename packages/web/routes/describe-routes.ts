import { inSetUp } from '#http';
import { prepareParameter } from '../arguments/parameter-binder';
import { isParameter } from '../declarations/argument-spec';
import { inheritedMetadataOf } from '../declarations/controller-metadata';
import type { Noted } from '../declarations/extension-decorators';
import type { RouteDescription } from '../declarations/route-description';
import type { RouterOptions } from '../options';
import { prepareApp } from './prepare-app';
import { routeMappingsOf } from './route-mappings';

/**
 * Describes the routes that an app with these options serves, with the media types that each one
 * reads and writes.
 *
 * @example
 * for (const { method, path } of describeRoutes({ controllers })) console.log(method, path);
 * @see `docs/converters.md`
 */
export function describeRoutes(options: RouterOptions): (RouteDescription & Noted)[] {
  return prepareApp(options).routes.map((route) => route.description);
}

/**
 * Describes the path and the parameters of a controller's method, for building links. If the method
 * has several mappings, the first counts.
 *
 * @example describeMapping(BookController, 'one').path; // '/books/{isbn}'
 * @see `docs/converters.md`
 */
export function describeMapping(
  controller: abstract new (...args: never[]) => object,
  method: string,
): Pick<RouteDescription, 'path' | 'parameters'> {
  return inSetUp(`${controller.name}.${method}`, () => {
    const classMetadata = inheritedMetadataOf(controller);
    const methodMetadata = classMetadata.methods.get(method);
    const [mapping] = methodMetadata ? routeMappingsOf(classMetadata, methodMetadata) : [];
    if (!methodMetadata || !mapping) throw new Error('it has no mapping');

    const parameters = methodMetadata.arguments
      .toSorted((a, b) => a.index - b.index)
      .map(({ spec }) => spec)
      .filter(isParameter)
      .flatMap((spec) => prepareParameter(spec).descriptions);
    return { path: mapping.path.template, parameters };
  });
}
