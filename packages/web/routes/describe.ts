import { prepareParameter } from '../arguments/parameter-binder';
import { isParameter } from '../declarations/argument-spec';
import type { Noted } from '../declarations/noted';
import { inheritedMetadataOf } from '../declarations/controller-metadata';
import type { RouteDescription } from '../declarations/route-description';
import type { RouterOptions } from '../options';
import { inSetUp } from '../set-up-error';
import { mappingsOf } from './mappings-of';
import { prepareService } from './prepare-routes';

/** The routes that these options serve, with the media types that each really reads and writes. */
export function describeRoutes(options: RouterOptions): (RouteDescription & Noted)[] {
  return prepareService(options).routes.map((route) => route.described);
}

/** The path and parameters of a controller's method, for building links. Of several mappings, the first counts. */
export function describeMapping(
  controller: abstract new (...args: never[]) => object,
  method: string,
): Pick<RouteDescription, 'path' | 'parameters'> {
  return inSetUp(`${controller.name}.${method}`, () => {
    const classNote = inheritedMetadataOf(controller);
    const note = classNote.methods.get(method);
    const [mapping] = note ? mappingsOf(classNote, note) : [];
    if (!note || !mapping) throw new Error('it has no mapping');
    const specs = note.arguments.toSorted((a, b) => a.index - b.index).map(({ spec }) => spec);
    const parameters = specs
      .filter(isParameter)
      .flatMap((spec) => prepareParameter(spec).described);
    return { path: mapping.path.template, parameters };
  });
}
