import type { ResponseContext, ResponsePlan } from '#http';
import type { ArgumentPlan } from '../arguments/argument-plan';
import type { CorsLookup } from '../cors/cors-mappings';
import type { ControllerMetadata, MethodMetadata } from '../declarations/controller-metadata';
import type { Guard } from '../declarations/extension';
import type { Noted } from '../declarations/extension-decorators';
import type { RouteDescription } from '../declarations/route-description';
import type { ExceptionHandlers } from '../errors/exception-handlers';
import type { ErrorContext } from '../errors/handle-error';
import type { RouterOptions } from '../options';
import type { AnyMiddleware } from '../request/run-middleware';
import type { RoutePath } from './route-path';

/** A controller, as its methods by name. */
export type ControllerInstance = Record<string, ((...args: unknown[]) => unknown) | undefined>;

/** A decorated method of a controller, from which routes or an extension's handler are made. */
export interface ControllerMethod {
  readonly controller: ControllerInstance;
  /** The method's name: `list`. */
  readonly key: string;
  /** The name for messages: `BookController.list`. */
  readonly name: string;
  readonly classMetadata: ControllerMetadata;
  readonly methodMetadata: MethodMetadata;
  /** The controller's exception handlers, followed by those of each advice. */
  readonly exceptionHandlers: readonly ExceptionHandlers[];
}

/** The steps that a request passes before any handler, in this order. */
export interface RequestPipeline extends ErrorContext {
  readonly cors: CorsLookup | undefined;
  /** The app's middleware. Unless the route is `guarded`, the route's middleware follows it. */
  readonly middleware: readonly AnyMiddleware[];
  /** Present if extensions guard the route: their guards, and then the route's middleware. */
  readonly guarded?:
    | { readonly guards: readonly Guard[]; readonly middleware: readonly AnyMiddleware[] }
    | undefined;
}

/** A route, with everything worked out that doesn't depend on the request. */
export interface Route extends RequestPipeline {
  readonly path: RoutePath;
  /** What `describeRoutes` returns for this route. */
  readonly description: RouteDescription & Noted;
  /** The mapping's `consumes` option, as a list. */
  readonly consumes: readonly string[] | undefined;
  /** The mapping's `produces` option, as a list. */
  readonly produces: readonly string[] | undefined;
  readonly arguments: ArgumentPlan;
  readonly response: ResponsePlan;
  /** Calls the controller's method. */
  readonly invoke: (args: unknown[]) => unknown;
}

/** The result of routing a request. With only a `pipeline`, the answer is a 404. */
export interface RouteMatch {
  readonly pipeline: RequestPipeline;
  readonly route?: Route;
  /** Where routes have the request's path but none serves the request: the path's HTTP methods. */
  readonly allowedMethods?: readonly string[];
  /** Where routing itself failed: the error to answer with, such as a 415 among variants. */
  readonly failure?: unknown;
}

/** The result of start-up, from which both an app and a router serve requests. */
export interface PreparedApp {
  readonly options: RouterOptions;
  readonly routes: readonly Route[];
  /** The pipeline for requests that no route serves. */
  readonly unrouted: RequestPipeline;
  readonly responseContext: ResponseContext;
  /** The exception handlers of each `@ControllerAdvice`. */
  readonly advice: readonly ExceptionHandlers[];
}
