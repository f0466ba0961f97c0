import { convertersOf } from '#converters';
import { emitWarnings, formatMediaType, mergeLimits, Registry, type MessageConverter } from '#core';
import { inSetUp, toList, ResponsePlan, type ResponseContext } from '#http';
import { ArgumentPlan } from '../arguments/argument-plan';
import type { CorsMappings } from '../cors/cors-mappings';
import type { ControllerMetadata } from '../declarations/controller-metadata';
import type { Guard } from '../declarations/extension';
import type { RouteDescription } from '../declarations/route-description';
import { prepareExceptionHandlers, type ExceptionHandlers } from '../errors/exception-handlers';
import type { RouterOptions } from '../options';
import type { AnyMiddleware } from '../request/run-middleware';
import { checkNeededExtensions, guardsOf, isExtensionHandler, notedOf } from './extension-notes';
import type { ControllerInstance, ControllerMethod, RequestPipeline, Route } from './route';
import { routeMappingsOf, type RouteMapping } from './route-mappings';
import { warnOfNotes } from './warn-of-notes';

/** What every route takes over from the app. */
interface AppSettings {
  readonly options: RouterOptions;
  readonly responseContext: ResponseContext;
  readonly cors: CorsMappings;
  readonly advice: readonly ExceptionHandlers[];
  readonly middleware: readonly AnyMiddleware[];
}

/** The parts of a route that convert between messages and values. */
type RoutePlans = Pick<Route, 'consumes' | 'produces' | 'arguments' | 'response'>;

/** Prepares the routes of one controller. An error names the class and the method. */
export function prepareRoutes(
  controller: object,
  classMetadata: ControllerMetadata,
  app: AppSettings,
): Route[] {
  return controllerMethodsOf(controller, classMetadata, app).flatMap((method) => {
    const isExceptionHandler = method.methodMetadata.handledErrors.length > 0;
    if (isExceptionHandler) return [];
    return inSetUp(method.name, () => prepareRoutesOfMethod(method, app));
  });
}

/** All the decorated methods of a controller. */
export function controllerMethodsOf(
  controller: object,
  classMetadata: ControllerMetadata,
  app: Pick<AppSettings, 'options' | 'responseContext' | 'advice'>,
): ControllerMethod[] {
  warnOfNotes(controller.constructor, classMetadata, app.options.extensions);

  const exceptionHandlers = [
    prepareExceptionHandlers(controller, classMetadata, app.responseContext),
    ...app.advice,
  ];

  return [...classMetadata.methods].map(([key, methodMetadata]) => ({
    controller: controller as ControllerInstance,
    key,
    name: `${controller.constructor.name}.${key}`,
    classMetadata,
    methodMetadata,
    exceptionHandlers,
  }));
}

function prepareRoutesOfMethod(method: ControllerMethod, app: AppSettings): Route[] {
  const { classMetadata, methodMetadata } = method;
  checkNeededExtensions(classMetadata, methodMetadata, app.options.extensions);
  if (methodMetadata.mappings.length === 0 && !isExtensionHandler(methodMetadata)) {
    throw new Error('it has no mapping; add @GetMapping or one of its siblings');
  }

  const mappings = routeMappingsOf(classMetadata, methodMetadata);
  return mappings.map((mapping) => prepareRoute(method, mapping, app));
}

function prepareRoute(method: ControllerMethod, mapping: RouteMapping, app: AppSettings): Route {
  const { controller, key, name, classMetadata, methodMetadata } = method;

  const plans = preparePlans(method, mapping, app);
  const responseTypes = plans.response.writers.map((writer) => writer.type);
  for (const type of [...plans.arguments.types, ...responseTypes]) emitWarnings(type, name);

  const noted = notedOf(classMetadata, methodMetadata);
  const guards = guardsOf(noted, app.options.extensions);

  return {
    ...preparePipeline(method, mapping, guards, app),
    ...plans,
    path: mapping.path,
    // The method is looked up for each request, so that a test can put a spy in its place.
    invoke: (args) => controller[key]?.(...args),
    description: { ...noted, ...describeRoute(method, mapping, plans) },
  };
}

function preparePlans(
  { controller, key, classMetadata, methodMetadata }: ControllerMethod,
  mapping: RouteMapping,
  app: AppSettings,
): RoutePlans {
  const handler = controller[key];
  if (typeof handler !== 'function') throw new Error('only a method can handle requests');

  const { path, classOptions, methodOptions } = mapping;
  const registry = registryOf(mapping, app);
  const limits = mergeLimits(app.options.limits, classOptions.limits, methodOptions.limits);
  const consumes = toList(methodOptions.consumes ?? classOptions.consumes);
  const produces = toList(methodOptions.produces ?? classOptions.produces);

  const argumentPlan = new ArgumentPlan(methodMetadata, handler.length, path.variables, {
    registry,
    limits,
    consumes,
    isConsumesOnMethod: methodOptions.consumes !== undefined,
  });

  const responseMetadata = {
    status: methodMetadata.status ?? classMetadata.status,
    responseBody: methodMetadata.responseBody ?? classMetadata.responseBody,
  };
  const responsePlan = new ResponsePlan(responseMetadata, {
    ...app.responseContext,
    registry,
    limits,
    produces,
    isProducesOnMethod: methodOptions.produces !== undefined,
  });

  return { consumes, produces, arguments: argumentPlan, response: responsePlan };
}

/** A route shares the app's registry, unless it adds converters. */
function registryOf(mapping: RouteMapping, { options, responseContext }: AppSettings): Registry {
  const routeConverters = routeConvertersOf(mapping);
  if (!routeConverters) return responseContext.registry;

  const converters = [...routeConverters, ...convertersOf(options)];
  return new Registry(converters, options.negotiation?.defaultMediaType);
}

function routeConvertersOf(mapping: RouteMapping): MessageConverter[] | undefined {
  const methodConverters = mapping.methodOptions.converters;
  const classConverters = mapping.classOptions.converters;
  if (!(methodConverters ?? classConverters)) return undefined;
  return [...(methodConverters ?? []), ...(classConverters ?? [])];
}

function preparePipeline(
  { name, classMetadata, methodMetadata, exceptionHandlers }: ControllerMethod,
  { path }: RouteMapping,
  guards: readonly Guard[],
  app: AppSettings,
): RequestPipeline {
  const routeMiddleware = requireMiddleware([
    ...classMetadata.middleware,
    ...methodMetadata.middleware,
  ]);
  const corsOptions = [classMetadata.cors, methodMetadata.cors].filter(
    (options) => options !== undefined,
  );
  const cors = app.cors.lookupForRoute(path.template, corsOptions);

  if (guards.length === 0) {
    const middleware = [...app.middleware, ...routeMiddleware];
    return { name, exceptionHandlers, cors, middleware, guarded: undefined };
  }

  const guarded = { guards, middleware: routeMiddleware };
  return { name, exceptionHandlers, cors, middleware: app.middleware, guarded };
}

function describeRoute(
  { controller, key }: ControllerMethod,
  mapping: RouteMapping,
  plans: RoutePlans,
): RouteDescription {
  const { httpMethod, path, classOptions, methodOptions } = mapping;
  const isHidden = (methodOptions.openapi ?? classOptions.openapi) === false;

  return {
    method: httpMethod,
    path: path.template,
    controller: controller.constructor.name,
    handler: key,
    parameters: plans.arguments.parameters,
    body: plans.arguments.body?.description,
    status: plans.response.status,
    produces: plans.response.writers.map(({ mediaType, type, converter }) => ({
      mediaType: formatMediaType(mediaType),
      type,
      converter,
    })),
    converters: routeConvertersOf(mapping),
    summary: methodOptions.summary,
    description: methodOptions.description,
    tags: methodOptions.tags ?? classOptions.tags ?? [],
    openapi: isHidden ? false : [classOptions.openapi || {}, methodOptions.openapi || {}],
  };
}

/** Returns the list, typed as middleware. Throws if anything in it is not a function. */
export function requireMiddleware(middleware: readonly unknown[]): readonly AnyMiddleware[] {
  const areFunctions = middleware.every((item) => typeof item === 'function');
  if (!areFunctions) throw new Error('each middleware must be a function');
  return middleware as AnyMiddleware[];
}
