import { checkOptions } from '#internal';
import type { HttpMethod, RequestMappingOptions } from '../declarations/mapping-options';
import type { ControllerMetadata, MethodMetadata } from '../declarations/controller-metadata';
import { RoutePath } from './route-path';

const METHODS: readonly HttpMethod[] = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'];
const OPTIONS = [
  'path',
  'method',
  'consumes',
  'produces',
  'limits',
  'converters',
  'summary',
  'description',
  'tags',
  'openapi',
] as const;

export interface Mapping {
  readonly method: HttpMethod;
  readonly path: RoutePath;
  readonly ofClass: RequestMappingOptions;
  readonly own: RequestMappingOptions;
}

/** The routes that a method's mappings make, together with its class's. */
export function mappingsOf(classNote: ControllerMetadata, methodNote: MethodMetadata): Mapping[] {
  if (classNote.mappings.filter(({ path }) => path !== undefined).length > 1)
    throw new Error('its class is given a path twice');
  const ofClass = Object.assign({}, ...classNote.mappings) as RequestMappingOptions;
  return methodNote.mappings.flatMap((own) => {
    checkOptions('a mapping', { ...ofClass, ...own }, OPTIONS);
    const path = new RoutePath(
      ofClass.path,
      own.path,
      methodNote.arguments.map(({ spec }) => (spec.source === 'path' ? spec.name : undefined)),
    );
    return [own.method ?? ofClass.method ?? METHODS].flat().map((method) => {
      if (!METHODS.includes(method))
        throw new Error(`"${method}" can't be mapped; the methods are ${METHODS.join(', ')}`);
      return { method, path, ofClass, own };
    });
  });
}
