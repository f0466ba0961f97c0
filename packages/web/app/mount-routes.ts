import type { NextFunction, Request, Response, Router } from 'express';
import { preflightMethod } from '../cors/apply-cors';
import { dispatch } from '../dispatch';
import { Exchange } from '../request/exchange';
import { matchFailure, matchUnrouted, resourcesOf } from '../routes/match';
import type { Match, Service } from '../routes/route';

type Start = (exchange: Exchange, match: Match, next: NextFunction) => void;

/** For `createApp`, which answers every request. */
export function mountAsApp(router: Router, service: Service): void {
  const { options, unrouted } = service;
  /** The requests that middleware sent on with `next('route')`. The app's middleware has run for them. */
  const declined = new WeakSet<Request>();
  const notFound = (exchange: Exchange): void => {
    dispatch(exchange, { scope: { ...unrouted, middleware: [] } }, options, () => undefined);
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
export function mountAsRouter(router: Router, service: Service): void {
  const { options } = service;
  mountRoutes(router, service, (exchange, match, next) => dispatch(exchange, match, options, next));
  router.use((request, response, next) => {
    const match = request.method === 'OPTIONS' ? matchUnrouted(service, request) : undefined;
    if (!match?.allowed?.includes(preflightMethod(request) ?? 'OPTIONS')) next();
    else dispatch(new Exchange(request, response, options.negotiation), match, options, next);
  });
}

/** Lets Express's router find the path, so that a user's guards and our handlers agree on what a path is. */
function mountRoutes(router: Router, service: Service, start: Start): void {
  const { negotiation } = service.options;
  for (const resource of resourcesOf(service)) {
    router.all(resource.path.pattern, (request, response, next) => {
      const exchange = new Exchange(request, response, negotiation);
      const match = resource.match(exchange);
      if (match) start(exchange, match, next);
      else next();
    });
  }
  router.use((error: unknown, request: Request, response: Response, next: NextFunction) => {
    start(new Exchange(request, response, negotiation), matchFailure(service, error), next);
  });
}
