import {
  Router,
  type NextFunction,
  type Request,
  type RequestHandler,
  type Response,
} from 'express';
import { preflightMethod } from '../cors/apply-cors';
import { dispatch } from '../dispatch';
import { Exchange } from '../request/exchange';
import { matchFailure, matchUnrouted, resourcesOf, type Resource } from '../routes/match';
import { PathIndex } from '../routes/path-index';
import type { RouteMatch, PreparedApp } from '../routes/route';

type Start = (exchange: Exchange, match: RouteMatch, next: NextFunction) => void;

/** Express tries each path in turn. With more than so many, it is given only those that could match. */
const FEW_PATHS = 16;

/** For `createApp`, which answers every request. */
export function mountAsApp(router: Router, service: PreparedApp): void {
  const { options, unrouted } = service;
  /** The requests that middleware sent on with `next('route')`. The app's middleware has run for them. */
  const declined = new WeakSet<Request>();
  const notFound = (exchange: Exchange): void => {
    dispatch(exchange, { pipeline: { ...unrouted, middleware: [] } }, options, () => undefined);
  };
  mountRoutes(router, service, (exchange, match, next) => {
    dispatch(exchange, match, options, (how: unknown) => {
      declined.add(exchange.request);
      if (match.route && how === 'route') next();
      else notFound(exchange);
    });
  });
  router.use((request, response) => {
    const exchange = new Exchange(request, response, options.negotiation);
    if (declined.has(request)) notFound(exchange);
    else dispatch(exchange, matchUnrouted(service, request), options, () => notFound(exchange));
  });
}

/** For `createRouter`, which leaves to its host what it has no route for. It answers OPTIONS for its own paths. */
export function mountAsRouter(router: Router, service: PreparedApp): void {
  const { options } = service;
  mountRoutes(router, service, (exchange, match, next) => dispatch(exchange, match, options, next));
  router.use((request, response, next) => {
    const match = request.method === 'OPTIONS' ? matchUnrouted(service, request) : undefined;
    if (!match?.allowed?.includes(preflightMethod(request) ?? 'OPTIONS')) next();
    else dispatch(new Exchange(request, response, options.negotiation), match, options, next);
  });
}

/** Lets Express's router find the path, so that a user's guards and our handlers agree on what a path is. */
function mountRoutes(router: Router, service: PreparedApp, start: Start): void {
  const { negotiation } = service.options;
  const resources = resourcesOf(service);
  const mount = (into: Router, some: readonly Resource[]): Router => {
    for (const resource of some) {
      into.all(resource.path.pattern, (request, response, next) => {
        const exchange = new Exchange(request, response, negotiation);
        const match = resource.match(exchange);
        if (match) start(exchange, match, next);
        else next();
      });
    }
    return into;
  };
  if (resources.length <= FEW_PATHS) mount(router, resources);
  else router.use(indexed(resources, (some) => mount(Router(), some)));
  router.use((error: unknown, request: Request, response: Response, next: NextFunction) => {
    start(new Exchange(request, response, negotiation), matchFailure(service, error), next);
  });
}

/** Hands a request to a router that has only its candidates, in their order. */
function indexed(
  resources: readonly Resource[],
  routerOf: (some: readonly Resource[]) => Router,
): RequestHandler {
  const index = new PathIndex(resources.map(({ path }, order) => ({ path, order })));
  /** The routes, not the requests, bound how many sets of candidates there are. */
  const routers = new Map<string, Router>();
  // It has a name for tracing to show.
  return function findRoutes(request, response, next) {
    const orders = index
      .candidates(request.path)
      .map(({ order }) => order)
      .sort((a, b) => a - b);
    const key = orders.join();
    let router = routers.get(key);
    if (!router)
      routers.set(key, (router = routerOf(orders.map((order) => resources[order] as Resource))));
    router(request, response, next);
  };
}
