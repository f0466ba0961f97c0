import type { Request } from 'express';
import { HttpError } from '#core';
import { groupBy } from '#internal';
import { preflightMethodOf } from '../cors/apply-cors';
import type { ExpressExchange } from '../request/express-exchange';
import type { PreparedApp, RequestPipeline, Route, RouteMatch } from './route';
import type { RoutePath } from './route-path';
import { groupVariants, VariantSelector, type Variants } from './variants';

/** Picks the route for a request, once its path and its HTTP method have matched. */
type SelectRoute = (exchange: ExpressExchange) => RouteMatch;

/** The routes that share a path. Express matches the path, and this class matches the rest. */
export class Resource {
  private readonly selectorsByMethod = new Map<string, SelectRoute>();
  /** The match for a preflight to a route that has no CORS rule. */
  private readonly matchWithoutCors: RouteMatch;

  constructor(
    readonly path: RoutePath,
    private readonly routes: readonly Route[],
    selectorsByRoute: ReadonlyMap<Route, SelectRoute>,
    unrouted: RequestPipeline,
  ) {
    for (const route of routes) {
      const selectRoute = selectorsByRoute.get(route) as SelectRoute;
      for (const method of methodsOf(route)) this.selectorsByMethod.set(method, selectRoute);
    }

    this.matchWithoutCors = {
      pipeline: { ...unrouted, cors: undefined },
      allowedMethods: allowedMethodsOf(routes),
    };
  }

  /** Matches a request that has this path. On `undefined`, Express tries the next resource. */
  match(exchange: ExpressExchange): RouteMatch | undefined {
    const { request } = exchange;
    if (!matchesUnderHostSettings(request, this.path)) return undefined;

    const preflightMethod = preflightMethodOf(request);
    if (preflightMethod !== undefined) return this.matchPreflight(preflightMethod, request.path);

    const match = this.selectorsByMethod.get(request.method)?.(exchange);
    if (!match?.route) return match;

    // `/books/{id}` and `/books/{isbn}` may be variants of one another, but they are two resources.
    // Only the route's own resource gets the variables from Express under the right names.
    const isOfThisResource = match.route.path.expressPattern === this.path.expressPattern;
    return isOfThisResource ? match : undefined;
  }

  /** A preflight is decided by the route that would serve the request that it announces. */
  private matchPreflight(method: string, path: string): RouteMatch | undefined {
    if (!this.selectorsByMethod.has(method)) return undefined;

    const route = this.routes.find(
      (candidate) => methodsOf(candidate).includes(method) && candidate.cors?.(path),
    );
    return route ? { pipeline: route, route } : this.matchWithoutCors;
  }
}

/**
 * The app's resources, in the order in which Express should try them: literal paths before those
 * with variables, whatever order they were declared in.
 */
export function resourcesOf({ routes, unrouted, options }: PreparedApp): Resource[] {
  const strictBrowsers = options.negotiation?.strictBrowsers ?? false;
  const selectorsByRoute = new Map<Route, SelectRoute>();
  for (const variants of groupVariants(routes)) {
    const selectRoute = selectorOf(variants, strictBrowsers);
    for (const route of variants) selectorsByRoute.set(route, selectRoute);
  }

  const sortedRoutes = routes.toSorted((a, b) => a.path.sortKey.localeCompare(b.path.sortKey));
  const routesByPath = groupBy(sortedRoutes, ({ path }) => path.expressPattern);
  return Array.from(
    routesByPath.values(),
    (group) => new Resource(group[0].path, group, selectorsByRoute, unrouted),
  );
}

function selectorOf(variants: Variants, strictBrowsers: boolean): SelectRoute {
  if (variants.length === 1) {
    const [route] = variants;
    const match = { pipeline: route, route };
    return () => match;
  }

  const selector = new VariantSelector(variants, strictBrowsers);
  return (exchange) => selector.select(exchange);
}

/**
 * The match for a request that no route took. If other HTTP methods have its path, OPTIONS gets a
 * 204 with `Allow` and any other method a 405, both with the CORS headers of those routes.
 * Otherwise the answer is a 404.
 */
export function matchUnrouted({ routes, unrouted }: PreparedApp, request: Request): RouteMatch {
  const routesOfPath = routes.filter(
    ({ path }) => path.matchesIgnoringCase(request.path) && matchesUnderHostSettings(request, path),
  );
  if (routesOfPath.length === 0) return { pipeline: unrouted };

  const cors = routesOfPath.find((route) => route.cors)?.cors ?? unrouted.cors;
  return { pipeline: { ...unrouted, cors }, allowedMethods: allowedMethodsOf(routesOfPath) };
}

/**
 * The match for an error that reached Express's router. The router itself throws only a `URIError`,
 * for a path variable that it can't decode. Any other error comes from a helper such as
 * `response.sendFile`, when CORS and middleware have already run.
 */
export function matchRouterError({ unrouted }: PreparedApp, cause: unknown): RouteMatch {
  const isUndecodablePath = (cause as Error | undefined)?.name === 'URIError';
  if (!isUndecodablePath) {
    return { pipeline: { ...unrouted, cors: undefined, middleware: [] }, failure: cause };
  }

  const message = 'The path is not valid percent-encoded UTF-8. Write a % as %25.';
  const failure = new HttpError(400, message, { code: 'invalid-parameter', cause });
  return { pipeline: unrouted, failure };
}

function methodsOf(route: Route): string[] {
  const { method } = route.description;
  return method === 'GET' ? [method, 'HEAD'] : [method];
}

/** The methods for an `Allow` header. */
function allowedMethodsOf(routes: readonly Route[]): string[] {
  return [...new Set(routes.flatMap(methodsOf)), 'OPTIONS'];
}

/**
 * Applies the `case sensitive routing` and `strict routing` of the Express app that hosts the
 * router. Under those, the host's guard on `/admin` doesn't run for `/ADMIN` or `/admin/`, so our
 * routes must not match them either.
 */
function matchesUnderHostSettings(request: Request, path: RoutePath): boolean {
  const hostApp = request.app as { settings?: Record<string, unknown> } | undefined;
  const settings = hostApp?.settings;

  if (settings?.['case sensitive routing'] && !path.matches(request.path)) return false;
  if (settings?.['strict routing'] && hasTrailingSlash(request)) return false;
  return true;
}

function hasTrailingSlash(request: Request): boolean {
  // Under the mount path `/api`, `request.path` is `/` for both `/api` and `/api/`.
  const isMounted = request.baseUrl !== '';
  const path = isMounted ? request.originalUrl.split('?', 1)[0] : request.path;
  return /.\/$/.test(path ?? '');
}
