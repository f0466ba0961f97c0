import { checkOptions } from '#internal';
import type { ControllerMetadata, MethodMetadata } from '../declarations/controller-metadata';
import type { HttpMethod, RequestMappingOptions } from '../declarations/mapping-options';
import { RoutePath } from './route-path';

const HTTP_METHODS: readonly HttpMethod[] = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'];

const MAPPING_OPTION_NAMES = [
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

/** One HTTP method on one path, which becomes one route. */
export interface RouteMapping {
  readonly httpMethod: HttpMethod;
  readonly path: RoutePath;
  /** From the class's `@Controller` and `@RequestMapping`. */
  readonly classOptions: RequestMappingOptions;
  /** From the mapping decorator on the method. */
  readonly methodOptions: RequestMappingOptions;
}

/** A `RouteMapping` for each HTTP method of each mapping decorator on a controller's method. */
export function routeMappingsOf(
  classMetadata: ControllerMetadata,
  methodMetadata: MethodMetadata,
): RouteMapping[] {
  const classOptions = classOptionsOf(classMetadata);
  const boundVariables = methodMetadata.arguments
    .filter(({ spec }) => spec.source === 'path')
    .map(({ spec }) => spec.name);

  return methodMetadata.mappings.flatMap((methodOptions) => {
    checkOptions('a mapping', { ...classOptions, ...methodOptions }, MAPPING_OPTION_NAMES);
    const path = new RoutePath(classOptions.path, methodOptions.path, boundVariables);
    const httpMethods = [methodOptions.method ?? classOptions.method ?? HTTP_METHODS].flat();

    return httpMethods.map((httpMethod) => {
      checkHttpMethod(httpMethod);
      return { httpMethod, path, classOptions, methodOptions };
    });
  });
}

function classOptionsOf({ mappings }: ControllerMetadata): RequestMappingOptions {
  const mappingsWithPath = mappings.filter(({ path }) => path !== undefined);
  if (mappingsWithPath.length > 1) throw new Error('its class is given a path twice');
  return Object.assign({}, ...mappings) as RequestMappingOptions;
}

function checkHttpMethod(method: HttpMethod): void {
  if (!HTTP_METHODS.includes(method)) {
    throw new Error(`"${method}" can't be mapped; the methods are ${HTTP_METHODS.join(', ')}`);
  }
}
