import type { Request } from 'express';
import { HttpError } from '#core';
import { preflightMethod } from '../cors/apply-cors';
import { hostAgrees } from './host-agrees';
import type { Route, Scope, Service } from './prepare-routes';
import type { RoutePath } from './route-path';

/** What was found for a request. */
export interface Match {
  readonly scope: Scope;
  readonly route?: Route;
  /** With no route: the methods that the path does have, if any route has the path. */
  readonly allowed?: readonly string[];
  /** With no route: why none could be chosen. */
  readonly failure?: HttpError;
}

/** The routes of one path. */
export class Resource {
  private readonly byMethod = new Map<string, Match>();
  /** For a preflight to a route that allows no other origin. */
  private readonly withoutCors: Match;

  constructor(
    readonly path: RoutePath,
    routes: readonly Route[],
    unrouted: Scope,
  ) {
    for (const route of routes)
      for (const method of methodsOf(route)) this.byMethod.set(method, { scope: route, route });
    this.withoutCors = { scope: { ...unrouted, cors: undefined }, allowed: allowedMethods(routes) };
  }

  /** For a request that has this path. The route that would serve a request decides its preflight. */
  match(request: Request): Match | undefined {
    const asked = preflightMethod(request);
    const match = hostAgrees(request, this.path) ? this.byMethod.get(asked ?? request.method) : undefined;
    return !match || asked === undefined || match.scope.cors?.(request.path) ? match : this.withoutCors;
  }
}

/** Literal paths come before those with variables, whatever order they were declared in. */
export function resourcesOf({ routes, unrouted }: Service): Resource[] {
  const groups = new Map<string, [Route, ...Route[]]>();
  for (const route of routes.toSorted((a, b) => a.path.rank.localeCompare(b.path.rank))) {
    const group = groups.get(route.path.pattern);
    if (group) group.push(route);
    else groups.set(route.path.pattern, [route]);
  }
  return Array.from(groups.values(), (group) => new Resource(group[0].path, group, unrouted));
}

/** For a request that no route took. A 405 carries the CORS headers of the path's routes. */
export function matchUnrouted({ routes, unrouted }: Service, request: Request): Match {
  const near = routes.filter(({ path }) => path.matches(request.path, false) && hostAgrees(request, path));
  if (near.length === 0) return { scope: unrouted };
  const cors = near.find((route) => route.cors)?.cors ?? unrouted.cors;
  return { scope: { ...unrouted, cors }, allowed: allowedMethods(near) };
}

/** The router's only error of its own: a path variable that can't be decoded. */
export function matchUndecodable({ unrouted }: Service, cause: unknown): Match {
  const message = 'The path is not valid percent-encoded UTF-8. Write a % as %25.';
  return { scope: unrouted, failure: new HttpError(400, message, { code: 'invalid-parameter', cause }) };
}

function methodsOf({ described: { method } }: Route): string[] {
  return method === 'GET' ? [method, 'HEAD'] : [method];
}

function allowedMethods(routes: readonly Route[]): string[] {
  return [...new Set(routes.flatMap(methodsOf)), 'OPTIONS'];
}
