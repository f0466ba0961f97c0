import type { ArgumentPlan } from '../arguments/prepare-arguments';
import type { CorsLookup } from '../cors/cors-mappings';
import type { Guard } from '../declarations/extension';
import type { Noted } from '../declarations/noted';
import type { RouteDescription } from '../declarations/route-description';
import type { ErrorContext } from '../errors/handle-error';
import type { ExceptionHandlers } from '../errors/exception-handlers';
import type { RouterOptions } from '../options';
import type { AnyMiddleware } from '../request/run-middleware';
import type { ResponseContext, ResponsePlan } from '../response/response-plan';
import type { RoutePath } from './route-path';

/** What a request meets before any handler. The app has one of its own, for requests that no route serves. */
export interface RequestPipeline extends ErrorContext {
  readonly cors: CorsLookup | undefined;
  readonly middleware: readonly AnyMiddleware[];
  /** Where extensions guard a route, its own middleware comes after that, and is not among the other. */
  readonly guarded?:
    | { readonly guards: readonly Guard[]; readonly middleware: readonly AnyMiddleware[] }
    | undefined;
}

/** A route with everything worked out that doesn't depend on the request. */
export interface Route extends RequestPipeline {
  readonly path: RoutePath;
  readonly described: RouteDescription & Noted;
  /** As the mapping names them. */
  readonly consumes: readonly string[] | undefined;
  readonly produces: readonly string[] | undefined;
  readonly arguments: ArgumentPlan;
  readonly response: ResponsePlan;
  readonly invoke: (args: unknown[]) => unknown;
}

/** What was found for a request. */
export interface RouteMatch {
  readonly pipeline: RequestPipeline;
  readonly route?: Route;
  /** With no route: the methods that the path does have, if any route has the path. */
  readonly allowed?: readonly string[];
  /** With no route: why none could be chosen. */
  readonly failure?: unknown;
}

export interface PreparedApp {
  readonly options: RouterOptions;
  readonly routes: readonly Route[];
  readonly unrouted: RequestPipeline;
  readonly context: ResponseContext;
  readonly advice: readonly ExceptionHandlers[];
}
