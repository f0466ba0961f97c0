import type { NextFunction, Request, RequestHandler, Response, Router } from 'express';
import { HttpError } from '#core';
import { preflightMethod } from '../cors/apply-cors';
import { dispatch, type Match } from '../dispatch';
import { Exchange } from '../request/exchange';
import type { Route, Service } from '../routes/prepare-routes';
import type { RoutePath } from '../routes/route-path';

/**
 * Lets Express's router find the route, so that a user's guards and our handlers agree on what a path is.
 *
 * @param standalone Whether to answer what no route serves, or to pass it on to the app that the router is mounted in.
 */
export function mountRoutes(router: Router, { options, routes, unrouted }: Service, standalone: boolean): void {
  const negotiation = options.negotiation ?? {};
  /** The routes that have a request's path, but not its method. */
  const nearMisses = new WeakMap<Request, Route[]>();
  /** Requests that middleware sent on with `next('route')`. The app's middleware has run for them. */
  const declined = new WeakSet<Request>();

  const start = (request: Request, response: Response, next: NextFunction, match: Match): void => {
    dispatch(new Exchange(request, response, negotiation), match, options, (how: unknown) => {
      declined.add(request);
      if (standalone && (!match.route || how === 'router'))
        start(request, response, next, { scope: { ...unrouted, middleware: [] } });
      else next(how);
    });
  };

  for (const group of byPath(routes)) {
    const { path } = group[0] as Route;
    const matches = new Map<string, Match>(group.map((route) => [route.described.method, { scope: route, route }]));
    const get = matches.get('GET');
    if (get) matches.set('HEAD', get);
    const handler: RequestHandler = (request, response, next) => {
      if (!standalone && !hostAgrees(request, path)) {
        next();
        return;
      }
      const asked = preflightMethod(request);
      const match = matches.get(asked ?? request.method);
      if (!match) {
        nearMisses.set(request, [...(nearMisses.get(request) ?? []), ...group]);
        next();
      } else if (asked === undefined || match.scope.cors?.(request.path)) start(request, response, next, match);
      // The route that would serve the request decides its preflight, and this one allows no other origin.
      else start(request, response, next, { scope: { ...unrouted, cors: undefined }, allowed: allowedMethods(group) });
    };
    router.all(path.pattern, handler);
  }

  router.use((request, response, next) => {
    const near = nearMisses.get(request);
    nearMisses.delete(request);
    const asked = preflightMethod(request);
    const allowed = near && allowedMethods(near);
    const ours = request.method === 'OPTIONS' && allowed?.includes(asked ?? 'OPTIONS');
    if (!standalone && !ours) next();
    else if (declined.has(request)) start(request, response, next, { scope: { ...unrouted, middleware: [] } });
    else if (!near) start(request, response, next, { scope: unrouted });
    else {
      // A 405 carries the CORS headers of the path's routes.
      const cors = near.find((route) => route.cors)?.cors ?? unrouted.cors;
      start(request, response, next, { scope: { ...unrouted, cors }, allowed });
    }
  });

  // The router's only error of its own: a path variable that can't be decoded.
  router.use((error: unknown, request: Request, response: Response, next: NextFunction) => {
    const message = 'The path is not valid percent-encoded UTF-8. Write a % as %25.';
    const failure = new HttpError(400, message, { code: 'invalid-parameter', cause: error });
    start(request, response, next, { scope: unrouted, failure });
  });
}

/** The routes of each path, literal paths before those with variables, whatever order they were declared in. */
function byPath(routes: readonly Route[]): Route[][] {
  const groups = new Map<string, Route[]>();
  for (const route of routes.toSorted((a, b) => a.path.rank.localeCompare(b.path.rank))) {
    groups.set(route.path.pattern, [...(groups.get(route.path.pattern) ?? []), route]);
  }
  return [...groups.values()];
}

function allowedMethods(routes: readonly Route[]): string[] {
  const methods = routes.flatMap(({ described: { method } }) => (method === 'GET' ? [method, 'HEAD'] : [method]));
  return [...new Set(methods), 'OPTIONS'];
}

/** A host app with stricter routing has stricter guards, which `/ADMIN` or `/admin/` must not slip past. */
function hostAgrees(request: Request, path: RoutePath): boolean {
  const settings = (request.app as Request['app'] | undefined)?.settings as Record<string, unknown> | undefined;
  if (settings?.['case sensitive routing'] && !path.matchesCase(request.path)) return false;
  if (!settings?.['strict routing']) return true;
  return !/.\/$/.test(request.baseUrl === '' ? request.path : (request.originalUrl.split('?', 1)[0] ?? ''));
}
