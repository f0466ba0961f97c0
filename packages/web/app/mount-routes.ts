import {
  Router,
  type NextFunction,
  type Request,
  type RequestHandler,
  type Response,
} from 'express';
import { preflightMethodOf } from '../cors/apply-cors';
import { dispatch } from '../dispatch';
import { ExpressExchange } from '../request/express-exchange';
import { matchRouterError, matchUnrouted, resourcesOf, type Resource } from '../routes/match';
import { PathIndex } from '../routes/path-index';
import type { PreparedApp, RouteMatch } from '../routes/route';

/** Takes over a request once it is routed. `next` hands it back to Express's router. */
type MatchHandler = (exchange: ExpressExchange, match: RouteMatch, next: NextFunction) => void;

/** Express tries each path in turn. With more paths than this, an index narrows them down first. */
const MAX_UNINDEXED_PATHS = 16;

/** Mounts the routes for `createApp`, which answers every request, if need be with a 404. */
export function mountAsApp(router: Router, app: PreparedApp): void {
  const { options, unrouted } = app;
  /** The requests that middleware has passed on, as with `next('route')`. */
  const passedOn = new WeakSet<Request>();

  /** For a request that was passed on. The app's middleware has run for it, and is left out. */
  function answerNotFound(exchange: ExpressExchange): void {
    dispatch(exchange, { pipeline: { ...unrouted, middleware: [] } }, options, () => undefined);
  }

  mountRoutes(router, app, (exchange, match, next) => {
    dispatch(exchange, match, options, (signal: unknown) => {
      passedOn.add(exchange.request);
      if (match.route && signal === 'route') next();
      else answerNotFound(exchange);
    });
  });

  router.use((request, response) => {
    const exchange = new ExpressExchange(request, response, options.negotiation);
    if (passedOn.has(request)) answerNotFound(exchange);
    else dispatch(exchange, matchUnrouted(app, request), options, () => answerNotFound(exchange));
  });
}

/**
 * Mounts the routes for `createRouter`. A request that no route serves is left to the host app,
 * except that OPTIONS is answered for the router's paths.
 */
export function mountAsRouter(router: Router, app: PreparedApp): void {
  const { options } = app;
  mountRoutes(router, app, (exchange, match, next) => dispatch(exchange, match, options, next));

  router.use((request, response, next) => {
    if (request.method !== 'OPTIONS') return next();

    // A preflight for a method that the path lacks here may be meant for a route of the host.
    const match = matchUnrouted(app, request);
    const method = preflightMethodOf(request) ?? 'OPTIONS';
    if (!match.allowedMethods?.includes(method)) return next();

    dispatch(new ExpressExchange(request, response, options.negotiation), match, options, next);
  });
}

/** Express's router matches the paths, so that a user's guards and our routes agree on them. */
function mountRoutes(router: Router, app: PreparedApp, handleMatch: MatchHandler): void {
  const { negotiation } = app.options;

  function addResources(target: Router, resources: readonly Resource[]): Router {
    for (const resource of resources) {
      target.all(resource.path.expressPattern, (request, response, next) => {
        const exchange = new ExpressExchange(request, response, negotiation);
        const match = resource.match(exchange);
        if (match) handleMatch(exchange, match, next);
        else next();
      });
    }
    return target;
  }

  const allResources = resourcesOf(app);
  if (allResources.length <= MAX_UNINDEXED_PATHS) {
    addResources(router, allResources);
  } else {
    const createRouterFor = (candidates: readonly Resource[]): Router =>
      addResources(Router(), candidates);
    router.use(createIndexedHandler(allResources, createRouterFor));
  }

  router.use((error: unknown, request: Request, response: Response, next: NextFunction) => {
    handleMatch(
      new ExpressExchange(request, response, negotiation),
      matchRouterError(app, error),
      next,
    );
  });
}

/** Hands each request to a router with only those resources that could match, in their order. */
function createIndexedHandler(
  resources: readonly Resource[],
  createRouterFor: (candidates: readonly Resource[]) => Router,
): RequestHandler {
  const index = new PathIndex(resources.map(({ path }, position) => ({ path, position })));
  // The routes determine which sets of candidates there are, so requests can't make this cache grow
  // without bound.
  const routersByCandidates = new Map<string, Router>();

  // The function has a name for tracing to show.
  return function findRoutes(request, response, next) {
    const positions = index
      .candidatesFor(request.path)
      .map(({ position }) => position)
      .sort((a, b) => a - b);

    const key = positions.join();
    let router = routersByCandidates.get(key);
    if (!router) {
      router = createRouterFor(positions.map((position) => resources[position] as Resource));
      routersByCandidates.set(key, router);
    }
    router(request, response, next);
  };
}
