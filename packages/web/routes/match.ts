import type { Request } from 'express';
import { HttpError } from '#core';
import { groupBy } from '#internal';
import { preflightMethod } from '../cors/apply-cors';
import type { Exchange } from '../request/exchange';
import type { RouteMatch, Route, RequestPipeline, PreparedApp } from './route';
import type { RoutePath } from './route-path';
import { VariantChoice, variantsOf } from './variants';

type Chooser = (exchange: Exchange) => RouteMatch;

/** The routes of one path. */
export class Resource {
  private readonly byMethod = new Map<string, Chooser>();
  /** For a preflight to a route that allows no other origin. */
  private readonly withoutCors: RouteMatch;

  constructor(
    readonly path: RoutePath,
    private readonly routes: readonly Route[],
    choosers: ReadonlyMap<Route, Chooser>,
    unrouted: RequestPipeline,
  ) {
    for (const route of routes)
      for (const method of methodsOf(route))
        this.byMethod.set(method, choosers.get(route) as Chooser);
    this.withoutCors = {
      pipeline: { ...unrouted, cors: undefined },
      allowed: allowedMethods(routes),
    };
  }

  /** For a request that has this path. */
  match(exchange: Exchange): RouteMatch | undefined {
    const { request } = exchange;
    if (!hostAgrees(request, this.path)) return undefined;
    const asked = preflightMethod(request);
    if (asked !== undefined) return this.matchPreflight(asked, request.path);
    const match = this.byMethod.get(request.method)?.(exchange);
    // A variant whose variables have other names is a resource of its own, which comes next.
    return match?.route && match.route.path.pattern !== this.path.pattern ? undefined : match;
  }

  /** The route that would serve a request decides its preflight. */
  private matchPreflight(method: string, path: string): RouteMatch | undefined {
    if (!this.byMethod.has(method)) return undefined;
    const route = this.routes.find((each) => methodsOf(each).includes(method) && each.cors?.(path));
    return route ? { pipeline: route, route } : this.withoutCors;
  }
}

/** Literal paths come before those with variables, whatever order they were declared in. */
export function resourcesOf({ routes, unrouted, options }: PreparedApp): Resource[] {
  const choosers = new Map(
    variantsOf(routes).flatMap((variants) => {
      const chooser = chooserOf(variants, options.negotiation?.strictBrowsers ?? false);
      return variants.map((route) => [route, chooser] as const);
    }),
  );
  const sorted = routes.toSorted((a, b) => a.path.rank.localeCompare(b.path.rank));
  return Array.from(
    groupBy(sorted, ({ path }) => path.pattern).values(),
    (group) => new Resource(group[0].path, group, choosers, unrouted),
  );
}

function chooserOf(variants: readonly [Route, ...Route[]], strictBrowsers: boolean): Chooser {
  const only = { pipeline: variants[0], route: variants[0] };
  const choice = variants.length > 1 ? new VariantChoice(variants, strictBrowsers) : undefined;
  return (exchange) => choice?.choose(exchange) ?? only;
}

/** For a request that no route took. A 405 carries the CORS headers of the path's routes. */
export function matchUnrouted({ routes, unrouted }: PreparedApp, request: Request): RouteMatch {
  const near = routes.filter(
    ({ path }) => path.matches(request.path, false) && hostAgrees(request, path),
  );
  if (near.length === 0) return { pipeline: unrouted };
  const cors = near.find((route) => route.cors)?.cors ?? unrouted.cors;
  return { pipeline: { ...unrouted, cors }, allowed: allowedMethods(near) };
}

/** The router's only error of its own is a path variable that can't be decoded. Others come late, from Express's helpers. */
export function matchFailure({ unrouted }: PreparedApp, cause: unknown): RouteMatch {
  if ((cause as Error | undefined)?.name !== 'URIError')
    return { pipeline: { ...unrouted, cors: undefined, middleware: [] }, failure: cause };
  const message = 'The path is not valid percent-encoded UTF-8. Write a % as %25.';
  return {
    pipeline: unrouted,
    failure: new HttpError(400, message, { code: 'invalid-parameter', cause }),
  };
}

function methodsOf({ described: { method } }: Route): string[] {
  return method === 'GET' ? [method, 'HEAD'] : [method];
}

function allowedMethods(routes: readonly Route[]): string[] {
  return [...new Set(routes.flatMap(methodsOf)), 'OPTIONS'];
}

/** A host app with stricter routing has stricter guards, which `/ADMIN` or `/admin/` must not slip past. */
function hostAgrees(request: Request, path: RoutePath): boolean {
  const settings = (request.app as Request['app'] | undefined)?.settings as
    Record<string, unknown> | undefined;
  if (settings?.['case sensitive routing'] && !path.matches(request.path, true)) return false;
  if (!settings?.['strict routing']) return true;
  return !/.\/$/.test(
    request.baseUrl === '' ? request.path : (request.originalUrl.split('?', 1)[0] ?? ''),
  );
}
